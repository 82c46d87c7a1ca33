import { Module } from '@nestjs/common';
import { APP_FILTER, DiscoveryModule } from '@nestjs/core';
import { Gatekeeper } from '../access/gatekeeper';
import { BodyBudget } from './body-budget';
import { ErrorFilter } from './error-filter';
import { Router } from './router';

@Module({
  imports: [DiscoveryModule],
  providers: [Router, Gatekeeper, BodyBudget, { provide: APP_FILTER, useClass: ErrorFilter }],
  exports: [Router],
})
export class HttpModule {}
