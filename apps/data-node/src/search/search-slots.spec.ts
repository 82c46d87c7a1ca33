import { deferred } from '#actors';
import { MAX_QUEUED_SEARCHES, MAX_RUNNING_SEARCHES, SearchSlots } from './search-slots';

it('runs some searches, queues more, refuses the rest, and then has room again', async () => {
  const slots = new SearchSlots();
  const end = deferred();
  let started = 0;
  const search = async () => {
    started++;
    await end.promise;
  };
  const admitted = Array.from({ length: MAX_RUNNING_SEARCHES + MAX_QUEUED_SEARCHES }, () =>
    slots.run(search),
  );
  await expect(slots.run(search)).rejects.toMatchObject({ type: 'rejected_execution_exception' });
  expect(started).toBe(MAX_RUNNING_SEARCHES);
  end.resolve();
  await Promise.all(admitted);
  await slots.run(search);
  expect(started).toBe(admitted.length + 1);
});
