import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { Reply, Route } from '../http';
import { ClusterSeries } from './cluster-series';
import { LogProbe } from './log-probe';
import { RequestObserver } from './request-observer';

@Controller()
export class OperationsController {
  constructor(
    private readonly view: MetadataView,
    private readonly log: LogProbe,
    private readonly observer: RequestObserver,
    private readonly cluster: ClusterSeries,
  ) {}

  @Route('GET|HEAD /_live', { right: 'open' })
  live(): object {
    return { live: true };
  }

  /** The health of indices does not count: one red index would take every gateway out of service. */
  @Route('GET|HEAD /_ready', { right: 'open' })
  async ready(): Promise<Reply> {
    const unready = (reason: string): Reply => new Reply(503, { ready: false, reason });
    if ((await this.log.metadataEnd()) === undefined) return unready('NATS does not answer');
    if (this.view.current.nodes.size === 0) return unready('there is no data node');
    return new Reply(200, { ready: true });
  }

  @Route('GET /_metrics', { right: 'read' })
  async metrics(): Promise<Reply> {
    const [metrics, series] = await Promise.all([this.observer.metrics, this.cluster.gather()]);
    const { text, contentType } = await metrics.render(series);
    return Reply.content(text, contentType);
  }
}
