import { pino } from 'pino';
import { GatewayIdentity } from '../gateway-identity';
import { TaskRegistry } from './task-registry';

test('the task of a client that has already left begins cancelled', async () => {
  const registry = new TaskRegistry(new GatewayIdentity('gate', '127.0.0.1'), pino({ enabled: false }));
  const caller = { headers: {}, signal: AbortSignal.abort() };
  const work = registry.runWhileConnected({ action: 'search' }, caller, async ({ signal }) =>
    signal.throwIfAborted(),
  );
  await expect(work).rejects.toMatchObject({ type: 'task_cancelled_exception' });
  expect(registry.running()).toEqual([]);
});
