// Installs and builds whatever is missing or stale, so that a fresh clone needs one command.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(title, command, args) {
  console.error(title);
  const { status } = spawnSync(command, args, {
    stdio: ['ignore', 2, 2],
    shell: command === 'npm' && process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

function whenChanged(stamp, files, work) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  work();
  writeFileSync(stamp, digest);
}

/**
 * For "npm install -g <git URL>", npm installs its temporary clone globally first, which leaves a link to the clone where
 * the package is about to be unpacked. That also discards whatever was in the folder. `bundleDependencies` in package.json
 * is there so that this is nothing: npm unpacks such a package before its libraries, and any other at the same time.
 */
function undoGlobalLink() {
  const lib = process.platform === 'win32' ? '' : 'lib';
  const folder = join(process.env.npm_config_global_prefix ?? '', lib, 'node_modules/cordboard');
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync('.')) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

const inTemporaryClone = !!process.env._PACOTE_NO_PREPARE_;
if (inTemporaryClone) undoGlobalLink();

function installLibraries() {
  // "npm ci" runs this script again, and without this would go on doing so if its settings keep it from installing.
  if (process.env.CORDBOARD_INSTALLING) {
    console.error(
      'npm installed no compiler. Check "npm config list" for a setting that leaves packages out.',
    );
    process.exit(1);
  }
  process.env.CORDBOARD_INSTALLING = '1';
  // sqlite3's build would download the headers that lie beside Node.
  const nodeFolder = join(process.execPath, '../..');
  if (existsSync(join(nodeFolder, 'include/node/node.h'))) process.env.npm_config_nodedir ??= nodeFolder;
  const despiteOuterNpm = [
    '--include=dev',
    '--include=optional',
    '--no-global',
    '--location=project',
    '--no-dry-run',
    '--no-package-lock-only',
  ];
  run('Installing libraries (a few minutes if SQLite has to be compiled)…', 'npm', [
    'ci',
    ...despiteOuterNpm,
    // A clone that is only built needs no compiled sqlite3.
    ...(inTemporaryClone ? ['--ignore-scripts'] : []),
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
}

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const stale = modified('node_modules/.package-lock.json') < modified('package-lock.json') - 2000;
// npm passes --installed when it has just installed, but also when it packs a fresh clone.
if (!existsSync('node_modules/typescript') || (stale && !process.argv.includes('--installed'))) {
  installLibraries();
}

const sources = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
whenChanged(
  'dist/.built',
  ['tsconfig.json', 'package-lock.json', 'scripts/bundle.js', ...sources.sort().map((file) => `src/${file}`)],
  () => {
    rmSync('dist', { recursive: true, force: true });
    run('Building Cordboard…', process.execPath, ['node_modules/typescript/bin/tsc']);
    run('Bundling it…', process.execPath, ['scripts/bundle.js']);
  },
);
