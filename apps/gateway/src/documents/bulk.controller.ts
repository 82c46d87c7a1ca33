import { Controller } from '@nestjs/common';
import { parseBulk } from '#bulk';
import { type RestRequest, Route, sourceFilterOf, SourceParameters } from '../http';
import { DocumentWrites } from './document-writes';
import { BulkParameters } from './write-parameters';

@Controller()
export class BulkController {
  constructor(private readonly writes: DocumentWrites) {}

  @Route(['POST|PUT /_bulk', 'POST|PUT /{index}/_bulk'], {
    right: 'write',
    query: [BulkParameters, SourceParameters],
    body: 'text',
  })
  bulk(request: RestRequest<BulkParameters & SourceParameters, string>): Promise<object> {
    const { query, path, body } = request;
    const defaults = { ...query, index: path.index, sourceFilter: sourceFilterOf(query) };
    return this.writes.bulk(parseBulk(body, defaults), request);
  }
}
