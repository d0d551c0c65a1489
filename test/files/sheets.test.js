import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { csvLines, csvRow } from '#src/files/csv.js';
import { RowSplitter } from '#src/files/row-splitter.js';
import { findHeader, openSheet, requireHeader } from '#src/files/sheets.js';
import { temporaryFolder } from '../lab/machine.js';

const folder = temporaryFolder();
let count = 0;
function saved(content) {
  const file = join(folder, `${count++}.csv`);
  writeFileSync(file, content);
  return file;
}

async function read(content, options) {
  const rows = [];
  for await (const row of (await openSheet(saved(content), options)).rows())
    rows.push([row.line, ...row.cells]);
  return rows;
}

const WESTERN = ['Chloé Müller', 'Jörg Weiß', 'François Bär'];
for (const [encoding, names, addBOM = false] of [
  ...['utf8', 'utf16le', 'utf16be', 'utf32le'].map((it) => [it, WESTERN, true]),
  ...['utf8', 'utf16le', 'utf16be', 'win1252', 'cp850', 'macintosh'].map((it) => [it, WESTERN]),
  ['win1252', ['„Müller“ – 5 €', 'O’Neill', 'Søren Ångström', 'João Muñoz']],
  ['win1250', ['Jiří Dvořák', 'Łukasz Wałęsa']],
  ['win1254', ['Ayşe Yılmaz', 'Çağlar Öztürk']],
  ['win1251', ['Иван Петров', 'Ольга Смирнова', 'Сергей Кузнецов', 'Наталья Попова']],
  ['win1253', ['Γιώργος Παπαδόπουλος', 'Μαρία Οικονόμου', 'Νίκος Βασιλείου', 'Ελένη Γεωργίου']],
  ['win1255', ['דוד כהן', 'שרה לוי', 'משה מזרחי', 'רחל פרץ', 'יוסף ביטון', 'מרים אברהם', 'יעקב פרידמן']],
  ['win1256', ['محمد عبد الله', 'فاطمة الحسن', 'أحمد الخطيب', 'ليلى المصري']],
  ['gbk', ['王伟 销售部', '李娜 财务部', '张敏 人事部', '刘洋 北京有限公司', '陈静 上海办事处']],
  ['euckr', ['김민준 영업부', '이서연 인사부', '박지훈 서울지사', '최수진 대리']],
  ['shiftjis', ['山田 太郎', 'すずき はなこ', 'サトウ ケン', '田中 さくら']],
]) {
  test(`reads ${names[0]} in ${encoding}${addBOM ? ' with a mark' : ''}`, async (t) => {
    const text = `Name;Phone\r\n${names.map((name) => `${name};201\r\n`).join('')}`;
    t.deepEqual(await read(iconv.encode(text, encoding, { addBOM })), [
      [1, 'Name', 'Phone'],
      ...names.map((name, index) => [index + 2, name, '201']),
    ]);
  });
}

test('an unclear code page is refused with its readings, and can be named', async (t) => {
  const bytes = iconv.encode('Name,Town\nAda,Köln\n', 'macintosh');
  await t.throwsAsync(read(bytes), {
    message: /line 2: the encoding is unclear.*"Köln" in Macintosh.*--encoding/,
  });
  t.deepEqual((await read(bytes, { encoding: 'macintosh' }))[1], [2, 'Ada', 'Köln']);
  await t.throwsAsync(read(iconv.encode('Hélène,1\nMiloš,2', 'win1252')), { message: /"Hélène".*"Hélčne"/ });
  await t.throwsAsync(read(bytes, { encoding: 'klingon' }), { message: /not an encoding/ });
});

test('a few Asian characters are not enough to guess by, and one stray zero byte is still text', async (t) => {
  await t.throwsAsync(read(iconv.encode('楷阑鼎爸楷阑鼎爸楷阑鼎爸,1', 'gbk')), { message: /unclear/ });
  t.is((await read('Ada Brandt,201\nB\0en,202\n')).length, 2);
});

test('the one accent at the end of a long file decides', async (t) => {
  const rows = await read(Buffer.from(`${'Ada,201\r\n'.repeat(30_000)}Müller,202`, 'latin1'));
  t.deepEqual(rows.at(-1), [30_001, 'Müller', '202']);
  t.is((await read('üüüü€€,üü\n'.repeat(30_000))).filter((row) => row[1] === 'üüüü€€').length, 30_000);
});

test('what is not CSV text is refused', async (t) => {
  const mixed = Buffer.concat([Buffer.from('Müller,1\n'), Buffer.from('Jörg,2\n', 'latin1')]);
  await t.throwsAsync(read(mixed), { message: /line 2: this line is not UTF-8/ });
  await t.throwsAsync(read('PK\x03\x04\0\0'), { message: /workbook/ });
  await t.throwsAsync(read(Buffer.from('89504e470d0a1a0a0000000d49484452000000010000', 'hex')), {
    message: /not a text file/,
  });
  await t.throwsAsync(read('x'.repeat(2e6)), { message: /line 1: the row is longer than 1 MB/ });
  await t.throwsAsync(openSheet(join(folder, 'none')), { message: /no such file/ });
  await t.throwsAsync(openSheet(folder), { message: /folder/ });
});

test('separators, line ends and blank rows', async (t) => {
  for (const separator of ',;\t|')
    for (const end of ['\n', '\r\n', '\r'])
      t.deepEqual(
        await read(
          'List, 2024\n\n~\na~b\n"x\ny" ~ 1\nz~2\x1a'.replaceAll('~', separator).replaceAll('\n', end),
        ).then((rows) => rows.slice(1)),
        [
          [4, 'a', 'b'],
          [5, 'x\ny', '1'],
          [7, 'z', '2'],
        ],
      );
  t.deepEqual(await read('sep=:\na,b:c'), [[2, 'a,b', 'c']]);
  t.deepEqual(await read('Müller, Hans;1\nIto, Sam;2').then((rows) => rows[0]), [1, 'Müller, Hans', '1']);
  t.deepEqual(await read(''), []);
});

test('a stray quote never swallows another row', async (t) => {
  t.deepEqual(await read('"Bob,1\nAda,2\n"Ito, Sam",3\n"Jo "JJ" K",4\n"Al" B,"5"\n19" rack,="06"\n"End,7'), [
    [1, '"Bob', '1'],
    [2, 'Ada', '2'],
    [3, 'Ito, Sam', '3'],
    [4, 'Jo "JJ" K', '4'],
    [5, '"Al" B', '5'],
    [6, '19" rack', '06'],
    [7, '"End', '7'],
  ]);
  t.is((await read(`"Bob,1\n${'Ada,2\n'.repeat(200_000)}`)).length, 200_001);
});

test('the header is found below titles, in any spelling', async (t) => {
  const sheet = await openSheet(saved('Name\nas of May\n\nX;GEBUEHR ;name\n1;2;3\n'));
  const aliases = { name: ['Name'], fee: ['Fee', 'Gebühr'], zone: ['Zone'] };
  const header = findHeader(sheet.top, aliases);
  t.like(header, { line: 4, columns: { name: 2, fee: 1 }, ignored: ['X'] });
  t.deepEqual([header.cell(sheet.top[3], 'fee'), header.cell(sheet.top[3], 'zone')], ['2', '']);
  t.throws(() => requireHeader(sheet, aliases, ['zone']), { message: /line 4: the header lacks "Zone"/ });
  t.throws(() => requireHeader(sheet, { zone: ['Zone'] }, ['zone']), { message: /no header/ });
});

test('written cells are no formulas, and come back the same in any pieces', (t) => {
  t.is(csvRow(['+49 30', '=1+1', -2, '-1.50', null, 'a;=b']), `'+49 30,'=1+1,-2,-1.50,,"a;'=b"\r\n`);
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@\'",;\t\n a1|ü') }).map((it) => it.trim());
  const row = fc.tuple(cell, cell, cell).filter((cells) => cells.some(Boolean));
  fc.assert(
    fc.property(fc.array(row), fc.integer({ min: 1, max: 40 }), (rows, size) => {
      const text = [...csvLines(['a', 'b', 'c'], rows)].join('').slice(1).replaceAll('\r', '');
      for (const it of parse(text).flat()) t.notRegex(it, /^(?!-[\d,]+$)\s*[=+@-]/);
      const splitter = new RowSplitter(',');
      const back = text.match(new RegExp(`[^]{1,${size}}`, 'g')).flatMap((piece) => splitter.push(piece));
      t.deepEqual(
        [...back, ...splitter.push('', true)].slice(1).map((it) => it.cells),
        rows,
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});
