/** Writes CSV in which no cell becomes a formula. `sheets.ts` undoes the guard. */

export type Cell = string | number | boolean | null | undefined;

/** Put it before the first row of a file: without it Excel does not take UTF-8. */
export const BOM = '\ufeff';

// Also within a cell: a spreadsheet that expects another separator starts a cell there.
const STARTS = String.raw`^(?!-\d+(?:[.,]\d+)?$)(?='*[=+\-@＝＋－＠])|(?<=[;,\t])(?='*[=+\-@])|(?<=\n)(?='*=)`;
const UNGUARDED = new RegExp(STARTS, 'g');
const GUARDS = /^'(?='*[=+\-@＝＋－＠])|(?<=[;,\t])'(?='*[=+\-@])|(?<=\n)'(?='*=)/g;

/** A cell as it was before it was guarded, here or by the common `="0301234"`. */
export function unguard(cell: string): string {
  if (cell.includes("'")) return cell.replace(GUARDS, '');
  return cell.startsWith('="') ? cell.replace(/^="([^"]*)"$/, '$1') : cell;
}

function written(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = cell.replace(/\r\n?/g, '\n').trim().replace(UNGUARDED, "'");
  return /["\n,;\t|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row with its line end. Space around a cell is dropped. */
export const csvRow = (cells: readonly Cell[], separator = ','): string =>
  `${cells.map(written).join(separator)}\r\n`;

/** A whole file, row by row. */
export function* csvLines(
  header: readonly string[],
  rows: Iterable<readonly Cell[]>,
  separator = ',',
): Generator<string> {
  yield BOM + csvRow(header, separator);
  for (const row of rows) yield csvRow(row, separator);
}
