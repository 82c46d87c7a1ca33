import { BehaviorSubject } from 'rxjs';
import { EMPTY_METADATA } from '#metadata';
import { CONTROLLER, dataNode, endpoint, InProcessBus } from '#transport';
import { ClusterBus } from './cluster-bus';

const Ask = endpoint('ask');

let states, join;

beforeEach(() => {
  const wire = new InProcessBus();
  states = new BehaviorSubject(EMPTY_METADATA);
  join = (current = states.value) =>
    new ClusterBus(wire, { current, changes: states, fresh: async () => states.value });
});

it('reaches the controller that leads, and a deposed one refuses a caller who has not heard', async () => {
  const controllers = [join(), join()];
  for (const bus of controllers) await bus.serve(CONTROLLER, async () => bus.name);
  for (const { name } of controllers) {
    states.next({ ...EMPTY_METADATA, controller: name });
    expect(await join().call(CONTROLLER, Ask, {})).toBe(name);
  }
  const outdated = join({ ...EMPTY_METADATA, controller: controllers[0].name });
  await expect(outdated.call(CONTROLLER, Ask, {})).rejects.toMatchObject({
    type: 'node_not_connected_exception',
  });
});

it('ends a call when its node leaves the cluster', async () => {
  states.next({ ...EMPTY_METADATA, nodes: new Map([['a', {}]]) });
  await join().serve(dataNode('a'), () => new Promise(() => {}));
  const call = join().call(dataNode('a'), Ask, {});
  states.next(EMPTY_METADATA);
  await expect(call).rejects.toMatchObject({ type: 'receive_timeout_transport_exception' });
});
