import { t } from '../../protocol/language.js';
import type { CallState, CallView, RecallReason } from '../../protocol/state.js';
import { nameOf } from '../../protocol/text.js';
import { shortName } from '../actions/action.js';
import type { Model } from '../model.js';
import { PARTS } from '../parts/index.js';
import type { Situation } from '../situation.js';
import { type Area, type Canvas, type Span, type Style, pageStart } from './canvas.js';
import { duration, wrap } from './text.js';

export const STATES: Record<CallState, [glyph: string, word: string, Style]> = {
  ringing: ['♪', t`RINGING`, 'ringing'],
  dialing: ['→', t`DIALING`, 'key'],
  talking: ['●', t`TALKING`, 'good'],
  held: ['≡', t`HELD`, 'warn'],
  transferring: ['»', t`TRANSFER`, 'key'],
  camped: ['…', t`CAMPED`, 'warn'],
  conference: ['∞', t`CONF`, 'good'],
};

/** The call logic goes by these details, so the engine leaves them in English. */
const WAYS: Record<string, string> = { blind: t`blind`, voicemail: t`voicemail` };

const INDENT = 13;
const MOST_BELOW = 4;
const GREETING_MS = 15_000;
const POOR_LOSS_PERCENT = 3;
const POOR_JITTER_MS = 40;

/** Why the call is where it is: "Ben 202: busy". */
function story({ target, detail, recall, state }: CallView): string {
  const whom =
    target &&
    (target.name && /^\d+$/.test(target.number) ? `${target.name} ${target.number}` : nameOf(target));
  const forWhom: RecallReason[] = ['hold', 'park'];
  if (recall)
    return whom && !forWhom.includes(recall)
      ? `${whom}: ${detail}`
      : [detail, whom && t`for ${whom}`].filter(Boolean).join(' ');
  if (state === 'transferring')
    return detail === 'parking' ? t`parking` : `→ ${whom}: ${WAYS[detail] ?? detail}`;
  if (state === 'camped') return t`waiting for ${whom ?? ''}`;
  return detail;
}

export function facts(call: CallView, model: Model): string[] {
  const { state, look, now } = model;
  const { quality, divertedBy } = call;
  const caller = state.calls.find((it) => it.id === call.consultFor);
  const lock = look.emoji ? '🔒' : t`[lock]`;
  const poor =
    quality &&
    (Math.max(quality.lossPercent, quality.farLossPercent ?? 0) >= POOR_LOSS_PERCENT ||
      quality.jitterMs >= POOR_JITTER_MS);
  const greets =
    call.greeting &&
    (call.state === 'ringing'
      ? !call.recall
      : call.state === 'talking' && now - call.since < GREETING_MS && !call.target);
  return [
    call.noAudio && t`NO AUDIO from them`,
    story(call),
    call.note && `“${call.note}”`,
    call.muted && t`MUTED`,
    call.priority && t`PRIORITY`,
    call.door && t`DOOR`,
    call.serial && t`serial`,
    call.heldByThem && t`they hold you`,
    caller && t`about ${shortName(caller)}`,
    call.state === 'conference' && !state.inConference && t`without you`,
    call.label ||
      (call.direction === 'in' &&
        call.dialled &&
        call.dialled !== state.operator.number &&
        t`dialled ${call.dialled}`),
    divertedBy && t`diverted by ${nameOf(divertedBy)}`,
    greets && t`Say: “${call.greeting}”`,
    ...PARTS.flatMap((part) => part.callFacts?.(call, model) ?? []),
    poor &&
      t`poor line: loss ${Math.max(quality.lossPercent, quality.farLossPercent ?? 0)}%, jitter ${quality.jitterMs} ms`,
    call.encryption !== 'none' && (call.encryption === 'full' ? lock : t`${lock} keys unprotected`),
  ].filter((fact) => typeof fact === 'string' && fact !== '') as string[];
}

interface Block {
  call: CallView;
  /** Facts on the first line, and on the lines below it. */
  inline: string;
  below: string[];
}

/** Facts go beside the name where they fit, and else below it for as many calls as there is room. */
function blocksOf(canvas: Canvas, area: Area, model: Model, current: CallView | undefined): Block[] {
  const blocks = model.state.calls.map((call): Block => ({
    call,
    inline: facts(call, model).join(' · '),
    below: [],
  }));
  const importance = ({ call }: Block): number => (call === current ? 0 : call.state === 'ringing' ? 1 : 2);
  let spare = area.height - blocks.length;
  for (const block of [...blocks].sort((a, b) => importance(a) - importance(b))) {
    const tooLong = canvas.measure([...identity(block.call), [block.inline]]) > area.width - INDENT - 12;
    const { call } = block;
    const lower = facts(call, model);
    const number = call.name && call.number && !fitsNumber(canvas, area, call) ? [call.number] : [];
    if (!tooLong || spare <= 0 || lower.length + number.length === 0) continue;
    const most = Math.min(spare, MOST_BELOW);
    const linesOf = (pieces: string[]): string[] => wrap(pieces, area.width - 5, ' · ');
    // The number belongs under the name, but must not push out a fact.
    const whole = linesOf([...number, ...lower]);
    block.below = whole.length <= most ? whole : linesOf([...lower, ...number]).slice(0, most);
    block.inline = '';
    spare -= block.below.length;
  }
  return blocks;
}

/** A recall shows all of the caller's waits together. */
function clockStart(call: CallView): number {
  if (call.state === 'dialing') return call.startedAt;
  return (call.waitingSince ?? call.since) - (call.recall ? call.waitedBeforeMs : 0);
}

function identity(call: CallView): Span[] {
  return [
    [nameOf(call), 'strong'],
    [call.company && ` · ${call.company}`],
    [call.name && call.number ? `  ${call.number}` : ''],
  ];
}

/** Half a number is of no use, so it goes below the name or is left out. */
function fitsNumber(canvas: Canvas, area: Area, call: CallView, inline = ''): boolean {
  return canvas.measure([...identity(call), [inline]]) <= area.width - INDENT - (inline ? 12 : 6);
}

export function drawCalls(canvas: Canvas, outer: Area, model: Model, now: Situation): void {
  const { calls } = model.state;
  const ringing = calls.filter((call) => call.state === 'ringing').length;
  const title: Span[] = [
    [t`Calls`, 'strong'],
    ...(ringing ? ([[' '], [` ${t`${ringing} RINGING`} `, 'ringing']] as Span[]) : []),
  ];
  const rows = outer.height - 2;
  const foot: Span[] = calls.length > rows ? [[t`${calls.length} calls: Tab shows the others`, 'warn']] : [];
  const area = canvas.box(outer, title, ringing ? 'warn' : 'quiet', foot);
  if (calls.length === 0) canvas.write(area.x + 2, area.y, area.width - 2, [[t`No calls`, 'quiet']]);

  const first = pageStart(Math.max(0, calls.indexOf(now.call!)), rows);
  let { y } = area;
  for (const { call, inline, below } of blocksOf(canvas, area, model, now.call).slice(first, first + rows)) {
    const [glyph, word, style] = call.recall ? (['«', t`RECALL`, 'alarm'] as const) : STATES[call.state];
    const whole = call.state === 'ringing' ? (call.urgency === 2 ? 'alarm' : style) : undefined;
    const left: Span[] = [
      [call === now.call ? '▶ ' : '  ', 'strong'],
      [`${glyph} ${word}`.padEnd(INDENT - 2), style],
      ...(!fitsNumber(canvas, area, call, area.width < 70 ? inline : '')
        ? identity(call).slice(0, 2)
        : identity(call)),
      [inline && `  ${inline}`, call.noAudio ? 'busy' : 'plain'],
    ];
    const time = duration(clockStart(call), model.now);
    const right: Span[] = [
      [
        `${'!'.repeat(call.urgency)} ${time} `.trimStart(),
        (['plain', 'warn', 'busy'] as const)[call.urgency],
      ],
    ];
    canvas.row(area.x, y++, area.width, left, right, whole);
    for (const line of below)
      canvas.row(area.x, y++, area.width, [[`    ${line}`, call.noAudio ? 'busy' : 'plain']], [], whole);
  }
}
