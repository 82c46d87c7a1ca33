import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Series } from './cluster-series';

/** Seconds: from a read by id to a large bulk request. */
const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** `route` is the declared path and not the requested one, so there are only so many. */
type RequestLabels = { method: string; route: string; status: number };

/** What this process has counted, and the writing of it for Prometheus. */
export class GatewayMetrics {
  private readonly own = new Registry();
  private readonly requests = new Histogram({
    name: 'annal_http_request_duration_seconds',
    help: 'Requests that this gateway has answered, and how long they took',
    labelNames: ['method', 'route', 'status'],
    buckets: DURATION_BUCKETS,
    registers: [this.own],
  });
  private watchesProcess = false;

  countRequest(labels: RequestLabels, ms: number): void {
    this.requests.observe(labels, ms / 1000);
  }

  async render(cluster: Series[]): Promise<{ text: string; contentType: string }> {
    // Watching the event loop and the collector costs a little all the time, so only a scraped server does it.
    if (!this.watchesProcess) collectDefaultMetrics({ register: this.own });
    this.watchesProcess = true;
    const registry = Registry.merge([this.own]);
    for (const series of cluster) register(series, registry);
    return { text: await registry.metrics(), contentType: registry.contentType };
  }
}

function register({ name, help, samples }: Series, registry: Registry): void {
  if (samples.length === 0) return;
  const Kind = name.endsWith('_total') ? Counter : Gauge;
  const labelNames = Object.keys(samples[0].labels ?? {});
  const metric = new Kind({ name: `annal_${name}`, help, labelNames, registers: [registry] });
  for (const { labels = {}, value } of samples) metric.inc(labels, value);
}
