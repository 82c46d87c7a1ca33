// Compiles apps/ and libs/ into dist/, file by file and only what changed. Types are `npm run typecheck`'s job.
const fs = require('node:fs');
const path = require('node:path');
const swc = require('@swc/core');
const { bundleConsole } = require('./build-console');

const root = path.resolve(__dirname, '../..');
const dist = path.join(root, 'dist');
const consoleDist = path.join(dist, 'apps/console');
const config = path.join(root, '.swcrc');

function filesUnder(directory) {
  if (!fs.existsSync(directory)) return [];
  return fs
    .readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));
}

const isTest = (file) => /\.spec\.ts$|[\\/]testing[\\/]/.test(path.relative(root, file));
const isConsole = (file) => file.startsWith(path.join(root, 'apps/console/'));
const modified = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const outputOf = (file) => path.join(dist, path.relative(root, file)).replace(/\.ts$/, '.js');

// Only the client is imported by other projects. What it exports names no type of another library.
const isPublic = (file) => file.startsWith(path.join(root, 'libs/client/'));
const declarationOf = (file) => outputOf(file).replace(/\.js$/, '.d.ts');

function declare(source) {
  const output = declarationOf(source);
  if (modified(output) > modified(source)) return;
  const text = fs.readFileSync(source, 'utf8');
  const { outputText, diagnostics } = require('typescript').transpileDeclaration(text, { fileName: source });
  if (diagnostics.length > 0) throw new Error(`${source}: ${diagnostics[0].messageText}`);
  fs.writeFileSync(output, outputText);
}

async function build(source) {
  const output = outputOf(source);
  if (modified(output) > Math.max(modified(source), modified(config))) return;
  fs.mkdirSync(path.dirname(output), { recursive: true });
  if (!source.endsWith('.ts')) return fs.copyFileSync(source, output);
  const { code } = await swc.transformFile(source, { configFile: config, swcrc: false });
  fs.writeFileSync(output, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}

async function main() {
  const sources = ['apps', 'libs']
    .flatMap((top) => filesUnder(path.join(root, top)))
    .filter((file) => !isTest(file) && !isConsole(file));
  const published = sources.filter(isPublic);
  const bundle = [...(await bundleConsole())].map(([name, content]) => [
    path.join(consoleDist, name),
    content,
  ]);
  const outputs = new Set([
    ...bundle.map(([file]) => file),
    ...sources.map(outputOf),
    ...published.map(declarationOf),
  ]);
  for (const stale of filesUnder(dist).filter((file) => !outputs.has(file))) fs.rmSync(stale);
  await Promise.all(sources.map(build));
  published.forEach(declare);
  fs.mkdirSync(consoleDist, { recursive: true });
  for (const [file, content] of bundle) fs.writeFileSync(file, content);
}

main().catch((error) => {
  console.error(error.message ?? error);
  process.exit(1);
});
