import { Module } from '@nestjs/common';
import { IndexLifecycleController } from './index-lifecycle.controller';
import { LifecycleClient } from './lifecycle-client';
import { LifecyclePoliciesController } from './policies.controller';

@Module({
  controllers: [IndexLifecycleController, LifecyclePoliciesController],
  providers: [LifecycleClient],
})
export class LifecycleModule {}
