import { type Bus, dataNode, type Endpoint } from '#transport';

/** Milliseconds to wait for a node's figures. Monitoring must answer most of all when a node does not. */
export const SURVEY_TIMEOUT_MS = 5000;

/** Asks data nodes at once, and gives each one's name with its answer. One that fails or is late is left out. */
export async function askNodes<Request, Response>(
  bus: Bus,
  nodes: Iterable<string>,
  endpoint: Endpoint<Request, Response>,
  request: NoInfer<Request>,
  timeoutMs = SURVEY_TIMEOUT_MS,
): Promise<[node: string, answer: Response][]> {
  const asked = [...nodes].map(async (node): Promise<[string, Response]> => [
    node,
    await bus.call(dataNode(node), endpoint, request, { timeoutMs }),
  ]);
  const results = await Promise.allSettled(asked);
  return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}
