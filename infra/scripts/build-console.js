// Bundles apps/console into the few files that the gateway serves.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');

const root = path.resolve(__dirname, '../..');
const source = path.join(root, 'apps/console/src');
const BUNDLED_PACKAGES = ['preact', 'diff'];

/** Gives the content of each file by its name. */
async function bundleConsole() {
  const { outputFiles } = await esbuild.build({
    entryPoints: [
      { in: path.join(source, 'main.tsx'), out: 'console' },
      ...['console.css', 'index.html', 'icon.svg'].map((name) => path.join(source, name)),
    ],
    loader: { '.html': 'copy', '.svg': 'copy' },
    tsconfig: path.join(source, '../tsconfig.json'),
    bundle: true,
    minify: true,
    format: 'esm',
    outdir: source,
    write: false,
  });
  const licences = BUNDLED_PACKAGES.map(
    (name) => `${name}\n\n${fs.readFileSync(path.join(root, 'node_modules', name, 'LICENSE'), 'utf8')}`,
  );
  return new Map([
    ...outputFiles.map((file) => [path.basename(file.path), file.contents]),
    ['licences.txt', licences.join('\n\n')],
  ]);
}

module.exports = { bundleConsole };
