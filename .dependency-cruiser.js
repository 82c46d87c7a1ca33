const TESTS = '\\.spec\\.ts$|/testing/';

/** The libraries that may know Nest or NATS. Every other one is plain TypeScript. */
const EDGE_LIBS = '^libs/(log|transport|platform|client)/';

const forbid = (name, from, to, rest = {}) => ({ name, severity: 'error', from, to, ...rest });

module.exports = {
  forbidden: [
    forbid(
      'apps-are-independent',
      { path: '^apps/(?!cli/)([^/]+)/' },
      { path: '^apps/', pathNot: '^apps/$1/' },
    ),
    forbid('libs-know-no-app', { path: '^libs/' }, { path: '^apps/' }),
    forbid('libs-form-no-cycle', { path: '^libs/[^/]+$' }, { circular: true }, { scope: 'folder' }),
    forbid(
      'libs-are-used-through-their-entry',
      { path: '^((?:apps|libs)/[^/]+)/' },
      { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    ),
    forbid('nats-stays-at-the-edge', { pathNot: EDGE_LIBS }, { path: 'node_modules/nats/' }),
    forbid(
      'nest-stays-at-the-edge',
      { path: '^libs/', pathNot: EDGE_LIBS },
      { path: 'node_modules/@nestjs/' },
    ),
    forbid(
      'rules-segments-and-search-are-pure',
      {
        path: '^libs/(events|metadata|mapping|analysis|segments|shard|query|search|aggregations|lifecycle)/',
      },
      { path: EDGE_LIBS },
    ),
    forbid(
      'source-needs-no-dev-dependency',
      // The console's packages are bundled into it.
      { pathNot: '^apps/console/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'] },
    ),
    forbid('imports-resolve', {}, { couldNotResolve: true }),
  ],
  options: {
    exclude: TESTS,
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default'] },
  },
};
