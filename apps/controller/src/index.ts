import { type Platform, type RunningService, startMicroservice } from '#platform';
import { CONTROLLER } from '#transport';
import { ControllerModule } from './controller.module';

export { startInbox } from './inbox/start-inbox';

export function startController(platform: Platform): Promise<RunningService> {
  return startMicroservice(ControllerModule, CONTROLLER, platform);
}
