import { Controller } from '@nestjs/common';
import { type LegacyTemplate, MetadataView } from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { Integer, Reply, type RestRequest, Route, Timeouts } from '../http';
import { LegacyTemplateBody, legacyTemplateOf, PutTemplateParameters } from './template-bodies';
import { GetTemplateParameters, pickTemplates, renderContent } from './template-views';

class PutLegacyParameters extends PutTemplateParameters {
  @Integer() order?: number;
}

@Controller()
export class LegacyTemplatesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route(['GET /_template', 'GET|HEAD /_template/{name}'], { right: 'read', query: GetTemplateParameters })
  async get({ path, query }: RestRequest<GetTemplateParameters>): Promise<Reply> {
    const picked = pickTemplates((await this.metadata.fresh()).legacyTemplates, path.name);
    const body = new Map(picked.map(([name, template]) => [name, render(template, query.flat_settings)]));
    return new Reply(path.name !== undefined && picked.length === 0 ? 404 : 200, body);
  }

  @Route('PUT|POST /_template/{name}', {
    right: 'manage',
    query: PutLegacyParameters,
    body: LegacyTemplateBody,
    bodyRequired: true,
    bodyErrorType: 'parse_exception',
  })
  put(request: RestRequest<PutLegacyParameters, LegacyTemplateBody>): Promise<object> {
    const { path, query, body } = request;
    const put = { name: path.name, template: legacyTemplateOf(body, query.order), create: query.create };
    return this.controller.acknowledge({ type: 'put_legacy_template', ...put }, request);
  }

  @Route('DELETE /_template/{name}', { right: 'manage', query: Timeouts })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    const patterns = request.path.name.split(',');
    return this.controller.acknowledge({ type: 'delete_legacy_templates', patterns }, request);
  }
}

function render({ order, version, index_patterns, template }: LegacyTemplate, flat?: boolean): object {
  const { settings = {}, mappings = {}, aliases = [] } = template;
  return { order, version, index_patterns, ...renderContent({ settings, mappings, aliases }, flat) };
}
