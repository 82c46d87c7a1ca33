import { randomUUID } from 'node:crypto';
import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  MetadataView,
  simulateIndex,
  simulateTemplate,
  type Simulation,
  withIndexTemplate,
} from '#metadata';
import { CLOCK } from '#platform';
import { type RestRequest, Route } from '../http';
import { IndexTemplateBody, indexTemplateOf, PutTemplateParameters } from './template-bodies';
import { renderContent } from './template-views';

type SimulationRequest = RestRequest<PutTemplateParameters, IndexTemplateBody>;

const OPTIONS = { right: 'read', query: PutTemplateParameters, body: IndexTemplateBody } as const;

/** Shows what templates would give to an index. A template in the body is taken as put, and nothing is stored. */
@Controller()
export class SimulationController {
  constructor(
    private readonly view: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('POST /_index_template/_simulate_index/{name}', OPTIONS)
  async ofIndex(request: SimulationRequest): Promise<object> {
    const metadata = await this.supposing(request, unusedName());
    const simulation = simulateIndex(metadata, request.path.name, this.clock.now());
    return simulation ? render(simulation) : {};
  }

  @Route(['POST /_index_template/_simulate', 'POST /_index_template/_simulate/{name}'], OPTIONS)
  async ofTemplate(request: SimulationRequest): Promise<object> {
    if (request.path.name === undefined && !hasTemplate(request)) {
      throw invalidRequest('name a template to simulate, or give one as the body');
    }
    const name = request.path.name ?? unusedName();
    return render(simulateTemplate(await this.supposing(request, name), name));
  }

  private async supposing(request: SimulationRequest, name: string): Promise<ClusterMetadata> {
    const metadata = await this.view.fresh();
    if (!hasTemplate(request)) return metadata;
    const put = { name, template: indexTemplateOf(request.body), create: request.query.create };
    return withIndexTemplate(metadata, put, { id: name, now: this.clock.now() });
  }
}

function hasTemplate({ body }: SimulationRequest): boolean {
  return Object.keys(body).length > 0;
}

function unusedName(): string {
  return `simulated-${randomUUID()}`;
}

function render({ content, overlapping }: Simulation): object {
  const mappings = Object.keys(content.mappings ?? {}).length > 0 ? content.mappings : undefined;
  return { template: renderContent({ ...content, mappings }), overlapping };
}
