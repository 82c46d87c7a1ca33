import type { Observable } from 'rxjs';
import { type Platform, type RunningService, startMicroservice } from '#platform';
import { CONTROLLER } from '#transport';
import { ControllerModule } from './controller.module';
import { Leadership } from './leadership/leadership';

export { startInbox } from './inbox/start-inbox';

export interface RunningController extends RunningService {
  /** Whether it leads: at once, and then at each change. */
  leading: Observable<boolean>;
}

export async function startController(platform: Platform): Promise<RunningController> {
  const service = await startMicroservice(ControllerModule, CONTROLLER, platform);
  return { leading: service.get(Leadership).leading, close: () => service.close() };
}
