import { Module } from '@nestjs/common';
import { IndexLifecycleController } from './index-lifecycle.controller';
import { LifecycleClient } from './lifecycle-client';
import { PoliciesController } from './policies.controller';

@Module({ controllers: [IndexLifecycleController, PoliciesController], providers: [LifecycleClient] })
export class LifecycleModule {}
