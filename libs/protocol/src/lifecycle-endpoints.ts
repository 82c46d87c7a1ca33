import type { LifecycleCommand } from '#lifecycle';
import { endpoint } from '#transport';
import type { Submission } from './controller-endpoints';

/** Decides a request to `_ilm` and appends its event. */
export const ExecuteLifecycleCommand = endpoint<Submission & { command: LifecycleCommand }, void>(
  'controller.lifecycle',
);

/** A shard of this index has taken writes. It answers once the index has rolled over, or was found not to be due. */
export const ReportGrowth = endpoint<{ uuid: string }, void>('controller.report-growth');
