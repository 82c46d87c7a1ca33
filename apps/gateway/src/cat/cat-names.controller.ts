import { Controller } from '@nestjs/common';
import { type Alias, MetadataView, parseExpandWildcards } from '#metadata';
import { lookUpAliases } from '../aliases/alias-lookup';
import { List, type Reply, type RestRequest, Route } from '../http';
import { IndexFinder } from '../indices/index-finder';
import { pickTemplates } from '../templates/template-views';
import { answerTable, CatParameters, type Column, column } from './cat-table';

class AliasesParameters extends CatParameters {
  @List() expand_wildcards = ['all'];
}

interface TemplateRow {
  name: string;
  index_patterns: string[];
  order: number;
  version?: number;
  composed_of?: string[];
}

const ALIASES: Column<Alias & { index: string }>[] = [
  column('alias,a', 'name of the alias', ({ name }) => name),
  column('index,i,idx', 'index or data stream that it points to', ({ index }) => index),
  column('filter,f,fi', 'a star if it has a filter', ({ filter }) => (filter ? '*' : '-')),
  column('routing.index,ri,routingIndex', 'routing of writes', (alias) => alias.index_routing ?? '-'),
  column('routing.search,rs,routingSearch', 'routing of searches', (alias) => alias.search_routing ?? '-'),
  column(
    'is_write_index,w,isWriteIndex',
    'whether it takes the writes',
    (alias) => alias.is_write_index ?? '-',
  ),
];

const listed = (names: string[]): string => `[${names.join(', ')}]`;

const TEMPLATES: Column<TemplateRow>[] = [
  column('name,n', 'name of the template', ({ name }) => name),
  column('index_patterns,t', 'names that it applies to', (template) => listed(template.index_patterns)),
  column('order,o,p', 'its order or priority', ({ order }) => order),
  column('version,v', 'its version', ({ version }) => version),
  column('composed_of,c', 'its components', ({ composed_of: components }) =>
    components ? listed(components) : '',
  ),
];

@Controller()
export class CatNamesController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly finder: IndexFinder,
  ) {}

  @Route(['GET /_cat/aliases', 'GET /_cat/aliases/{name}'], {
    right: 'read',
    scope: 'indices',
    query: AliasesParameters,
  })
  aliases(request: RestRequest<AliasesParameters>): Promise<Reply> {
    return answerTable(request, ALIASES, async () => {
      const expandWildcards = parseExpandWildcards(request.query.expand_wildcards);
      const indices = await this.finder.find({ expression: '_all', expandWildcards });
      const { found } = lookUpAliases(indices, request.path.name?.split(','));
      return [...found].flatMap(([index, aliases]) => aliases.map((alias) => ({ ...alias, index })));
    });
  }

  @Route(['GET /_cat/templates', 'GET /_cat/templates/{name}'], { right: 'read', query: CatParameters })
  templates(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, TEMPLATES, async () => {
      const { legacyTemplates, indexTemplates } = await this.metadata.fresh();
      const legacy = pickTemplates(legacyTemplates, request.path.name);
      const composable = pickTemplates(indexTemplates, request.path.name);
      return [
        ...legacy.map(([name, template]) => ({ ...template, name })),
        ...composable.map(([name, template]) => ({ ...template, name, order: template.priority ?? 0 })),
      ];
    });
  }
}
