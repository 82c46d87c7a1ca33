import { Controller, Module } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import { pino } from 'pino';
import { illegalArgument } from '#errors';
import { MemoryEventLog, systemClock } from '#events';
import { MetadataView } from '#metadata';
import { endpoint, InProcessBus } from '#transport';
import { startMicroservice } from './microservice';
import { NodeSettings } from './node-settings';

const Describe = endpoint('describe');
const Throw = endpoint('throw');

@Controller()
class Probe {
  constructor(private readonly settings: NodeSettings) {}

  @MessagePattern(Describe.pattern)
  describe(@Payload() request, @Ctx() signal) {
    return { request, aborted: signal.aborted, attributes: this.settings.under('node.attr.') };
  }

  @MessagePattern(Throw.pattern)
  async throw(@Payload() error) {
    throw error;
  }
}

@Module({ controllers: [Probe] })
class ProbeModule {}

const bus = new InProcessBus();
const logged = [];
let service, metadata;

beforeAll(async () => {
  const log = new MemoryEventLog();
  metadata = await MetadataView.open(log);
  const logger = pino({}, { write: (line) => logged.push(JSON.parse(line)) });
  const nodeSettings = new NodeSettings([['node.attr.rack', 'r1']]);
  const platform = { bus, log, metadata, clock: systemClock, logger, nodeSettings, repoPaths: [] };
  service = await startMicroservice(ProbeModule, 'probe', platform);
});
afterAll(() => service.close().then(() => metadata.close()));

it('gives a handler the very request, a signal and the platform', async () => {
  const request = {};
  const response = await bus.call('probe', Describe, request);
  expect(response).toEqual({ request, aborted: false, attributes: { rack: 'r1' } });
  expect(response.request).toBe(request);
});

it('passes a refusal to the caller, and logs nothing', async () => {
  const refusal = illegalArgument('no');
  await expect(bus.call('probe', Throw, refusal)).rejects.toBe(refusal);
  expect(logged).toEqual([]);
});

it('logs a bug with its stack', async () => {
  const call = bus.call('probe', Throw, new TypeError('oops'));
  await expect(call).rejects.toMatchObject({ type: 'internal_exception', message: 'oops' });
  expect(logged.pop()).toMatchObject({
    pattern: 'throw',
    err: { stack: expect.stringContaining('spec.ts') },
  });
});

it('names an endpoint that it does not have', async () => {
  await expect(bus.call('probe', endpoint('other'), 1)).rejects.toThrow('[probe] has no [other]');
});

it('refuses a node setting that nothing reads', () => {
  expect(() => new NodeSettings([['node.atr.rack', 'r1']])).toThrow('unknown node setting [node.atr.rack]');
});
