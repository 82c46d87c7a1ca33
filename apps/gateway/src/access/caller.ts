import { AsyncLocalStorage } from 'node:async_hooks';
import { type ApiKey, EVERY_INDEX, patternsOf, type Right } from '#metadata';

/** The key that a request came with, and the rights that it needs on each index that it touches. */
export interface Caller {
  key: ApiKey;
  needs: readonly Right[];
}

/** It follows a request through every await, so no route can forget to hand it on. It costs nothing until it is used. */
const callers = new AsyncLocalStorage<Caller>();

/** Undefined while there are no keys. */
export function currentCaller(): Caller | undefined {
  return callers.getStore();
}

export function actingFor<T>(caller: Caller | undefined, work: () => T): T {
  return caller ? callers.run(caller, work) : work();
}

/** Does a part of a request that takes other rights than its route declares. */
export function needing<T>(needs: readonly Right[], work: () => T): T {
  const caller = currentCaller();
  return actingFor(caller && { ...caller, needs }, work);
}

/** Whose the scrolls and tasks are that this request starts. A later key of the same name is someone else. */
export function currentOwner(): string | undefined {
  return currentCaller()?.key.hash;
}

/** Whether this request may list and end what other keys have started. */
export function overseesOthers(): boolean {
  const caller = currentCaller();
  return !caller || patternsOf(caller.key.grants, 'manage').includes(EVERY_INDEX);
}
