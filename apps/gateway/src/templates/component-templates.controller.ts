import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { type Reply, type RestRequest, Route, Timeouts } from '../http';
import { ComponentTemplateBody, componentTemplateOf, PutTemplateParameters } from './template-bodies';
import { GetTemplateParameters, listingOf, pickTemplates, renderContent } from './template-views';

@Controller()
export class ComponentTemplatesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route(['GET /_component_template', 'GET|HEAD /_component_template/{name}'], {
    right: 'read',
    query: GetTemplateParameters,
  })
  async get({ path, query }: RestRequest<GetTemplateParameters>): Promise<Reply> {
    const { componentTemplates } = await this.metadata.fresh();
    const entries = pickTemplates(componentTemplates, path.name).map(([name, component]) => ({
      name,
      component_template: { ...component, template: renderContent(component.template, query.flat_settings) },
    }));
    return listingOf('component_template', path.name, entries);
  }

  @Route('PUT|POST /_component_template/{name}', {
    right: 'manage',
    query: PutTemplateParameters,
    body: ComponentTemplateBody,
    bodyRequired: true,
  })
  put(request: RestRequest<PutTemplateParameters, ComponentTemplateBody>): Promise<object> {
    const { path, query, body } = request;
    const put = { name: path.name, template: componentTemplateOf(body), create: query.create };
    return this.controller.acknowledge({ type: 'put_component_template', ...put }, request);
  }

  @Route('DELETE /_component_template/{name}', { right: 'manage', query: Timeouts })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    const patterns = request.path.name.split(',');
    return this.controller.acknowledge({ type: 'delete_component_templates', patterns }, request);
  }
}
