const CODE = /\x1b(?:\[[?\d;]*[A-Za-z]|[78])?/y;
const ASCII = /^[ -~]+$/;
const HIDING = /\x1b\[\?(25[hl]|12l)/g;
/** A change this small is drawn before the cursor could be seen to jump. */
const SMALL_CHANGE = 400;

interface Place {
  row: number;
  column: number;
}

const step = (by: number, letter: string): string => (by === 0 ? '' : `\x1b[${by > 1 ? by : ''}${letter}`);

const numberAt = (numbers: string, place: number): number => parseInt(numbers.slice(place)) || 1;

/** A token is one code, or all the text up to the next. A frame has a thousand, so they are not made into a list. */
function endOfToken(codes: string, start: number): number {
  CODE.lastIndex = start;
  if (CODE.test(codes)) return CODE.lastIndex;
  const next = codes.indexOf('\x1b', start);
  return next < 0 ? codes.length : next;
}

function move(from: Place | undefined, to: Place): string {
  const absolute = `\x1b[${to.row}${to.column > 1 ? `;${to.column}` : ''}H`;
  if (!from || to.row < from.row || to.column < from.column - 3) return absolute;
  const across = to.column - from.column;
  const relative = step(to.row - from.row, 'B') + (across < 0 ? '\b'.repeat(-across) : step(across, 'C'));
  return relative.length < absolute.length ? relative : absolute;
}

/**
 * The same picture as one of blessed's frames, in fewer bytes. blessed moves to the start of each row before it
 * moves along it, and sets the colours anew on each row; here both wait until something is printed.
 */
export function shorten(frame: string, width: number): string {
  let result = '';
  /** Known only after ASCII: terminals disagree on the width of other characters, and on the last column. */
  let at: Place | undefined;
  let wanted: Place | undefined;
  let [style, wantedStyle] = ['', ''];
  const settle = (): void => {
    if (wanted) result += move(at, (at = wanted));
    if (style !== wantedStyle) result += `\x1b[${style && wantedStyle ? '0;' : ''}${wantedStyle}m`;
    wanted = undefined;
    style = wantedStyle;
  };

  const codes = frame.length < SMALL_CHANGE ? frame.replace(HIDING, '') : frame;
  for (let start = 0, end; start < codes.length; start = end) {
    end = endOfToken(codes, start);
    const letter = codes[start] === '\x1b' ? codes[end - 1] : undefined;
    const numbers = letter ? codes.slice(start + 2, end - 1) : '';
    const from = wanted ?? at;
    if (letter === 'H')
      wanted = { row: numberAt(numbers, 0), column: numberAt(numbers, numbers.indexOf(';') + 1 || Infinity) };
    else if (letter === 'C' && from)
      wanted = { row: from.row, column: Math.min(width, from.column + numberAt(numbers, 0)) };
    else if (letter === 'm') wantedStyle = numbers && wantedStyle ? `${wantedStyle};${numbers}` : numbers;
    else {
      const token = codes.slice(start, end);
      settle();
      result += token;
      const known = at && ASCII.test(token) && at.column + token.length <= width;
      at = known ? { row: at!.row, column: at!.column + token.length } : undefined;
    }
  }
  settle();
  return result;
}
