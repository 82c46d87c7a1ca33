// Lets Node run the TypeScript tools under test/. Their imports of `#name` get the built libraries.
const { join } = require('node:path');
const { transformFileSync } = require('@swc/core');

const configFile = join(__dirname, '../.swcrc');

require.extensions['.ts'] = (module, filename) =>
  module._compile(transformFileSync(filename, { configFile, swcrc: false }).code, filename);
