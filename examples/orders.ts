// A NestJS application that publishes an order, changes it, and follows both on the change feed.
import { Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AnnalClient, AnnalModule, AnnalProducer } from 'annal';
import { lastValueFrom, take, tap } from 'rxjs';

interface Order {
  item: string;
  status: 'placed' | 'shipped';
}

@Injectable()
class Orders {
  constructor(
    private readonly producer: AnnalProducer,
    private readonly client: AnnalClient,
  ) {}

  async placeAndShip(id: string): Promise<void> {
    // A first write over HTTP creates the index. The feed is then read from its present end.
    await this.client.index<Order>('orders', { item: 'lamp', status: 'placed' });
    const { cursor } = await this.client.request<{ cursor: string }>('GET', '/orders/_changes?since=now');

    await this.producer.index<Order>('orders', { item: 'desk', status: 'placed' }, { id });
    await this.producer.update<Order>('orders', id, { status: 'shipped' }, { reason: 'left the depot' });

    const changes = this.client.changes<Order>('orders', { since: cursor }).pipe(
      tap(({ _id, _version, _actor, _source }) =>
        console.log(`${_id} v${_version} by ${_actor}: ${_source?.status}`),
      ),
      take(2),
    );
    await lastValueFrom(changes);
  }
}

@Module({
  imports: [AnnalModule.forRoot({ url: process.env.ANNAL_URL, nats: process.env.NATS_URL, actor: 'shop' })],
  providers: [Orders],
})
class ShopModule {}

async function main(): Promise<void> {
  const application = await NestFactory.createApplicationContext(ShopModule, { logger: ['error'] });
  await application.get(Orders).placeAndShip('order-1');
  await application.close();
}

void main();
