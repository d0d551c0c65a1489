import { t } from '../../protocol/language.js';
import type { LampView, Match } from '../../protocol/state.js';
import { MOST_MATCHES, type Model } from '../model.js';
import { labelWords } from '../parts/directory/contact-form.js';
import type { Situation } from '../situation.js';
import { type Area, type Canvas, type Span, type Style, pageStart } from './canvas.js';
import { LOOKS, noteOn, stateWords } from './lamp-words.js';

function highlighted(text: string, marks: [number, number][] = [], style: Style = 'plain'): Span[] {
  const cuts = [0, ...marks.flat(), text.length];
  return cuts.slice(1).map((end, at) => [text.slice(cuts[at], end), at % 2 ? 'key' : style]);
}

const lampOf = ({ lamp }: Pick<Match, 'lamp'>, { state }: Model): LampView | undefined =>
  lamp ? state.lamps.find((it) => it.extension === lamp) : undefined;

/** How the person is now, and who stands in if they cannot take a call. */
function matchWords(match: Match, model: Model): Span[] {
  const lamp = lampOf(match, model);
  const note = noteOn(match, model);
  const away = !!match.absence || (!!note && note[1] !== 'quiet' && match.number.length < 7);
  const standIns =
    away || lamp?.state === 'busy' || lamp?.state === 'offline'
      ? (match.others?.filter((it) => it.standIn) ?? [])
      : [];
  const standIn = standIns.find((it) => lampOf(it, model)?.state === 'free') ?? standIns[0];
  const words: (Span | '' | false | undefined)[] = [
    lamp && !(away && lamp.state === 'free') && stateWords(lamp, model.now),
    match.absence && [match.absence, 'warn'],
    note,
    standIn && [t`try ${`${standIn.name} ${standIn.number}`.trim()}`],
    !lamp && match.label && [labelWords(match.label)],
    match.rate && [match.rate],
    match.kind === 'contact' && !match.number && [t`no number`, 'warn'],
  ];
  return words.flatMap((span): Span[] => (span ? [[' · '], span] : [])).slice(1);
}

function heading({ local: { matches }, state }: Model): Span[] {
  const { length } = matches;
  const count =
    length === 0
      ? t`No matches`
      : length === 1
        ? t`1 match`
        : length < MOST_MATCHES
          ? t`${length} matches`
          : t`The best ${length} matches`;
  return [
    [count, 'strong'],
    [state.directory.indexing ? ` · ${t`still reading the contacts`}` : '', 'warn'],
  ];
}

/** Where Right leads from the match under the cursor. */
function nextWay({ local }: Model): Span[] {
  const other = local.matches[local.match]?.others?.[local.other];
  if (!other) return [];
  return [
    ['→ ', 'key'],
    [
      other.standIn
        ? t`stand-in ${other.name} ${other.number}`
        : `${labelWords(other.label)} ${other.number}`,
    ],
  ];
}

export function drawMatches(canvas: Canvas, outer: Area, model: Model, now: Situation): void {
  const { matches, match: cursor } = model.local;
  const area = canvas.box(outer, heading(model), 'quiet', nextWay(model));
  if (matches.length === 0)
    canvas.write(area.x + 2, area.y, area.width - 2, [
      [t`Nobody by that name. Try fewer letters, or type a number.`, 'quiet'],
    ]);
  const first = pageStart(cursor, area.height);
  const shown = matches
    .slice(first, first + area.height)
    .map((match, row) => (first + row === cursor && now.match) || match);
  const widest = (text: (match: Match) => string): number =>
    Math.max(0, ...shown.map((match) => canvas.measure([[text(match)]])));
  const numberWidth = Math.min(
    20,
    widest(({ number }) => number),
  );
  const room = area.width - numberWidth - 9;
  const nameWidth =
    Math.min(
      36,
      Math.max(
        Math.min(18, room * 0.3),
        Math.min(
          widest(({ name }) => name),
          room * 0.4,
        ),
      ),
    ) | 0;
  const groupWidth =
    Math.min(
      50,
      widest(({ group }) => group),
      (room - nameWidth) * 0.62,
    ) | 0;
  shown.forEach((match, row) => {
    const lamp = lampOf(match, model);
    const selected = first + row === cursor ? 'selected' : undefined;
    const y = area.y + row;
    const head: Span[] = [[selected ? '▶ ' : '  '], lamp ? LOOKS[lamp.state] : [' '], [' ']];
    const words = matchWords(match, model);
    if (match.kind === 'number') {
      const what: Span = match.group ? [match.group, 'alarm'] : [t`Dial this number`];
      return canvas.row(
        area.x,
        y,
        area.width,
        [...head, [`${match.number.padEnd(numberWidth)} `], what, ['  '], ...words],
        [],
        selected,
      );
    }
    canvas.row(area.x, y, area.width, head, [], selected);
    const { marks } = match;
    const nameAt = area.x + numberWidth + 5;
    const groupAt = nameAt + nameWidth + 2;
    // What the person is doing matters more than where they work.
    const end = area.x + area.width;
    const wordsAt = Math.max(
      groupAt + Math.min(groupWidth, 8) + 2,
      Math.min(groupAt + groupWidth + 2, end - canvas.measure(words)),
    );
    canvas.write(area.x + 4, y, numberWidth, highlighted(match.number, marks?.number), selected);
    canvas.write(nameAt, y, nameWidth, highlighted(match.name, marks?.name, 'strong'), selected);
    canvas.write(groupAt, y, wordsAt - groupAt - 2, highlighted(match.group, marks?.group), selected);
    canvas.write(wordsAt, y, end - wordsAt, words, selected);
  });
}
