import { liveCall, nextRinging } from '../../protocol/choose.js';
import type { JournalState, journalCommands } from '../../protocol/journal.js';
import { t } from '../../protocol/language.js';
import { Refusal } from '../../protocol/rpc.js';
import type { Party } from '../../protocol/state.js';
import { plainText } from '../../protocol/text.js';
import { AFTER_START_MS, type Capability, type Context } from '../capability.js';
import { Histories } from './histories.js';

const SHARED_CHECK_MS = 1000;
const EXPIRY_CHECK_MS = 3_600_000;
const FREQUENT_CHECK_MS = 5000;
const DAY_MS = 86_400_000;

/** Rows to call from, with the names that the directory has now for those that were written without. */
async function named<Row extends Party>(rows: Row[], { people, plan }: Context): Promise<Row[]> {
  const names = await people.namesOf(rows.filter((row) => !row.name).map((row) => row.number));
  return rows.map((row) => ({
    ...row,
    number: plan.again(row.number),
    name: row.name || (names.get(row.number) ?? ''),
  }));
}

async function erasePerson(typed: string, context: Context): Promise<string> {
  const { people, records, plan, stores, desk } = context;
  const numbers = await people.numbersWith(plan.canonical(plan.require(plan.extension(typed)).number));
  if (desk.board.views.some((call) => numbers.includes(call.number)))
    throw new Refusal(t`That person is on a call here. Erase them when it has ended.`);
  await records.backlog.settled();
  await context.erase({ numbers });
  records.recorder.forget(numbers);
  const calls = await records.journal.erase(numbers);
  const { contacts, sources } = await people.erase(numbers);
  // The write-ahead log still holds the old pages.
  for (const database of stores.all)
    await database.maintain((sql) => sql.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
  await records.planner.load();
  await records.refresh();
  const done = t`Erased ${numbers.join(', ')}. Calls: ${calls}. Contacts: ${contacts}.`;
  return sources.length > 0
    ? `${done} ${t`Also remove them from ${sources.join(', ')}, or they come back.`}`
    : done;
}

function keepUp(context: Context): void {
  const { records, stores, scope, settings, clock, lookup } = context;
  const quietly = (work: () => Promise<unknown>) => (): void =>
    void work().catch((error: Error) => context.log.warn(`The journal: ${error.message}`));

  const expire = quietly(async () => {
    if (!settings.journal.keep_days) return;
    const before = clock.now() - settings.journal.keep_days * DAY_MS;
    await context.erase({ before });
    await records.journal.expire(before);
    await records.refresh();
  });
  scope.after(AFTER_START_MS, expire);
  scope.every(EXPIRY_CHECK_MS, expire);

  let cancelCount = (): void => {};
  const count = quietly(async () => lookup.setFrequent(await records.journal.frequent()));
  scope.after(AFTER_START_MS, count);
  context.on('journalled', () => {
    cancelCount();
    cancelCount = scope.after(FREQUENT_CHECK_MS, count);
  });

  if (stores.shared === stores.own) return;
  const othersWrote = stores.shared.watcher();
  scope.every(
    SHARED_CHECK_MS,
    () => void othersWrote().then((wrote) => wrote && quietly(() => records.refresh())()),
  );
}

export const journal: Capability<typeof journalCommands, JournalState> = {
  restartOn: ['journal'],
  start(context) {
    const { records, desk, plan, clock, settings, scope, lookup } = context;
    const { board } = desk;
    const { planner, callBacks } = records;
    const histories = new Histories(records.journal, context.changed);
    context.on('change', () => histories.follow(board.views));
    lookup.usualTargets = () => histories.usualFor((liveCall(board.views) ?? nextRinging(board.views))?.id);
    keepUp(context);

    const turnedAway = ({ number, name }: Party, outcome: 'rejected' | 'failed' = 'rejected'): void =>
      void records.report({ direction: 'in', number, name, startedAt: clock.now(), outcome });
    const unusable = (caller: Party): void => turnedAway(caller, 'failed');
    board.on('turned-away', turnedAway);
    context.sip?.on('unusable', unusable);
    scope.onClear(() => board.off('turned-away', turnedAway) && context.sip?.off('unusable', unusable));

    return {
      commands: {
        async journal(filter) {
          await records.backlog.settled();
          const numbers = filter.numbers?.map((number) => plan.canonical(number));
          return named(await records.journal.list({ ...filter, numbers }), context);
        },
        async 'journal-note'({ entry, note, project }) {
          if (!(await records.find(entry))) throw new Refusal(t`That call is not in the journal.`);
          records.annotate(entry, {
            note: plainText(note).trim(),
            ...(project !== undefined && { project: plainText(project).trim() }),
          });
          return t`The note is saved.`;
        },
        async 'call-backs'() {
          await records.backlog.settled();
          const waiting = await callBacks.list(clock.now());
          // The name that the PBX gave then is all that a call back has.
          for (const { number, name } of waiting)
            if (name && !board.acquaintances.nameOf(number)) board.acquaintances.meet(number, name, false);
          return { callBacks: await named(waiting, context), planned: planner.planned };
        },
        async 'call-back-claim'({ number, on }) {
          const theirs = plan.canonical(number);
          await (on ? callBacks.claim(theirs, records.operator, clock.now()) : callBacks.release(theirs));
          await records.refresh();
        },
        async 'call-back-done'({ number }) {
          if (!(await callBacks.clear(plan.canonical(number), clock.now())))
            throw new Refusal(t`${number} is not on the call-back list.`);
          await records.refresh();
          return t`${number} is off the call-back list.`;
        },
        async plan(call) {
          const { number, tail } = plan.require(plan.extension(call.number));
          const name =
            call.name || (await context.people.namesOf([number])).get(number) || board.named(number).name;
          return planner.plan({ ...call, number: number + tail, name });
        },
        snooze: ({ id, minutes }) => planner.snooze(id, minutes ?? settings.journal.snooze_minutes),
        'plan-done': ({ id }) => planner.remove(id),
        erase: ({ number }) => erasePerson(number, context),
      },
      state: () => ({
        callBacks: records.waiting.length,
        plannedDue: planner.due,
        histories: histories.byCall,
        journalTrouble: records.backlog.trouble ?? '',
        journalRevision: records.revision,
      }),
    };
  },
};
