import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const base = ['protocol', 'files', 'network', 'config'];
const capabilities = [
  'directory',
  'journal',
  'queue',
  'costs',
  'timers',
  'presence',
  'messages',
  'recording',
  'automation',
];

/** Which folders of src each folder may import. See docs/architecture.md. */
const mayImport = {
  protocol: [],
  files: [],
  network: ['protocol'],
  config: ['files'],
  search: [],
  storage: ['config'],
  telephony: base,
  ...Object.fromEntries(capabilities.map((name) => [name, [...base, 'storage', 'telephony', 'search']])),
  engine: [...base, 'storage', 'telephony', 'search', ...capabilities],
  ui: base,
  devices: base,
  practice: [...base, 'telephony'],
};
const folders = [...Object.keys(mayImport), 'cli'];

/** Libraries that stay behind one folder. */
const homeOf = {
  'sip.js': 'telephony/sip',
  blessed: 'ui',
  'blessed-contrib': 'ui',
  sqlite3: 'storage',
  'node-hid': 'devices',
};

/** For the files `depth` folders below `path`: from there, it takes a fixed number of steps up to src. */
function importRule(path, depth) {
  const up = '\\.\\./'.repeat(path.split('/').length + depth);
  const folder = path.split('/')[0];
  const allowed = [folder, ...(mayImport[folder] ?? folders)];
  const patterns = [
    ...folders
      .filter((other) => !allowed.includes(other))
      .map((other) => ({
        regex: `^${up}${other}/`,
        message: `src/${folder} may not import src/${other}.`,
      })),
    ...Object.entries(homeOf)
      .filter(([, home]) => home !== path)
      .map(([library, home]) => ({
        regex: `^${library}($|/)`,
        message: `Only src/${home} imports ${library}.`,
      })),
  ];
  return {
    files: [`src/${path}/${'*/'.repeat(depth)}*`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default ts.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-console': 'error',
    },
  },
  ...[...folders, 'telephony/sip'].flatMap((path) => [0, 1, 2, 3].map((depth) => importRule(path, depth))),
);
