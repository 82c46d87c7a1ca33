import type { RestRequest } from '../http';
import type { TaskOptions } from '../tasks/task';

/** Characters of a request's body that its task shows. */
const DESCRIBED_LENGTH = 1000;

/** How a search is listed among the tasks, under OpenSearch's name for its action. */
export function searchTask(action: string, { path, text }: Pick<RestRequest, 'path' | 'text'>): TaskOptions {
  return {
    action: `indices:data/read/${action}`,
    cancellable: true,
    describe: () => `indices[${path.index ?? ''}], source[${text.slice(0, DESCRIBED_LENGTH)}]`,
  };
}
