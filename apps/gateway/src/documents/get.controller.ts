import { Controller } from '@nestjs/common';
import { AnnalError, invalidRequest } from '#errors';
import type { RawJson } from '#json';
import { Reply, type RestRequest, Route, sourceFilterOf } from '../http';
import { DocumentReads } from './document-reads';
import { type GetResult, getResultOf } from './get-result';
import { GetParameters, GetSourceParameters } from './read-parameters';

@Controller()
export class GetController {
  constructor(private readonly reads: DocumentReads) {}

  @Route('GET|HEAD /{index}/_doc/{id}', { right: 'read', query: GetParameters })
  async get({ path, query }: RestRequest<GetParameters>): Promise<Reply> {
    const result = await this.read(path.index, path.id, query);
    return new Reply(result.found ? 200 : 404, result);
  }

  @Route('GET|HEAD /{index}/_source/{id}', { right: 'read', query: GetSourceParameters })
  async source({ path, query }: RestRequest<GetSourceParameters>): Promise<RawJson> {
    if (sourceFilterOf(query)?.fetch === false)
      throw invalidRequest('[_source] cannot be false on this route');
    const { _index, found, _source } = await this.read(path.index, path.id, query);
    if (_source) return _source;
    const problem = found ? 'the mapping disables the source of' : 'there is no document';
    throw new AnnalError('resource_not_found_exception', `${problem} [${_index}]/[${path.id}]`);
  }

  private async read(name: string, id: string, query: GetParameters): Promise<GetResult> {
    const options = {
      filter: sourceFilterOf(query),
      storedFields: query.stored_fields,
      expectedVersion: query.version,
    };
    const place = await this.reads.locate(name, id, query);
    return getResultOf(place, await this.reads.read(place, query.at_version), options);
  }
}
