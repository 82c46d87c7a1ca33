import {
  type DynamicModule,
  type FactoryProvider,
  Module,
  type ModuleMetadata,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { AnnalClient, type ClientOptions } from './annal-client';
import { AnnalProducer, type ProducerOptions } from './annal-producer';

export interface AnnalOptions extends ClientOptions, ProducerOptions {}

export interface AnnalAsyncOptions
  extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider<AnnalOptions>, 'useFactory' | 'inject'> {}

const OPTIONS = Symbol('Annal options');

/** Makes `AnnalClient` and `AnnalProducer` injectable in every module of an application. */
@Module({})
export class AnnalModule implements OnApplicationShutdown {
  constructor(private readonly producer: AnnalProducer) {}

  static forRoot(options: AnnalOptions = {}): DynamicModule {
    return AnnalModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports, inject, useFactory }: AnnalAsyncOptions): DynamicModule {
    const services = [AnnalClient, AnnalProducer].map((Service) => ({
      provide: Service,
      inject: [OPTIONS],
      useFactory: (options: AnnalOptions) => new Service(options),
    }));
    const providers = [{ provide: OPTIONS, inject, useFactory }, ...services];
    return { module: AnnalModule, global: true, imports, providers, exports: [AnnalClient, AnnalProducer] };
  }

  /** The last of Nest's hooks, so other providers can still publish in theirs. */
  onApplicationShutdown(): Promise<void> {
    return this.producer.close();
  }
}
