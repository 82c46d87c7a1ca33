import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { type Reply, type RestRequest, Route, Timeouts } from '../http';
import { IndexTemplateBody, indexTemplateOf, PutTemplateParameters } from './template-bodies';
import { GetTemplateParameters, listingOf, pickTemplates, renderContent } from './template-views';

@Controller()
export class IndexTemplatesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route(['GET /_index_template', 'GET|HEAD /_index_template/{name}'], {
    right: 'read',
    query: GetTemplateParameters,
  })
  async get({ path, query }: RestRequest<GetTemplateParameters>): Promise<Reply> {
    const { indexTemplates } = await this.metadata.fresh();
    const entries = pickTemplates(indexTemplates, path.name).map(([name, stored]) => ({
      name,
      index_template: {
        ...stored,
        template: stored.template && renderContent(stored.template, query.flat_settings),
      },
    }));
    return listingOf('index_template', path.name, entries);
  }

  @Route('PUT|POST /_index_template/{name}', {
    right: 'manage',
    query: PutTemplateParameters,
    body: IndexTemplateBody,
    bodyRequired: true,
  })
  put(request: RestRequest<PutTemplateParameters, IndexTemplateBody>): Promise<object> {
    const { path, query, body } = request;
    const put = { name: path.name, template: indexTemplateOf(body), create: query.create };
    return this.controller.acknowledge({ type: 'put_index_template', ...put }, request);
  }

  @Route('DELETE /_index_template/{name}', { right: 'manage', query: Timeouts })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    const patterns = request.path.name.split(',');
    return this.controller.acknowledge({ type: 'delete_index_templates', patterns }, request);
  }
}
