import { Module } from '@nestjs/common';
import { ClusterSeries } from './cluster-series';
import { LogProbe } from './log-probe';
import { OperationsController } from './operations.controller';
import { RequestObserver } from './request-observer';

@Module({ controllers: [OperationsController], providers: [ClusterSeries, LogProbe, RequestObserver] })
export class OperationsModule {}
