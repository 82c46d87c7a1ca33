import { Global, Module } from '@nestjs/common';
import { TaskControl } from './task-control';
import { TaskListing } from './task-listing';
import { TaskRegistry } from './task-registry';
import { TasksController } from './tasks.controller';

@Global()
@Module({
  controllers: [TasksController],
  providers: [TaskControl, TaskListing, TaskRegistry],
  exports: [TaskListing, TaskRegistry],
})
export class TasksModule {}
