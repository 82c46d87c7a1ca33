import { Controller, Inject } from '@nestjs/common';
import type { Clock } from '#events';
import { isOpen, MetadataView, type Named, resolveAbstractions, withoutSelectors } from '#metadata';
import { CLOCK } from '#platform';
import { indicesOptionsOf, IndicesParameters, type RestRequest, Route } from '../http';

@Controller()
export class ResolveController {
  constructor(
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET /_resolve/index/{name}', { right: 'read', scope: 'indices', query: IndicesParameters })
  async resolve({ path, query }: RestRequest<IndicesParameters>): Promise<object> {
    const options = indicesOptionsOf(query, this.clock.now(), { ignoreUnavailable: true });
    const found = resolveAbstractions(await this.metadata.fresh(), withoutSelectors(path.name), options);
    const all = (kind: Named['kind']) => found.filter((named) => named.kind === kind).map(render);
    return { indices: all('index'), aliases: all('alias'), data_streams: all('data_stream') };
  }
}

function render(named: Named): object {
  const { name } = named;
  if (named.kind === 'alias') return { name, indices: named.members.map(({ target }) => target.name).sort() };
  if (named.kind === 'data_stream') {
    return {
      name,
      backing_indices: named.dataStream.indices,
      timestamp_field: named.dataStream.timestampField,
    };
  }
  const aliases = [...named.index.aliases.keys()].sort();
  return {
    name,
    aliases: aliases.length > 0 ? aliases : undefined,
    attributes: [isOpen(named.index) ? 'open' : 'closed', ...(named.hidden ? ['hidden'] : [])].sort(),
    data_stream: named.dataStream?.name,
  };
}
