/** Which gateway this is. It can be injected in every module. */
export class GatewayIdentity {
  constructor(
    /** What task ids begin with. A gateway that shares its process with a data node has that node's name. */
    readonly name: string,
    /** The address that it listens on. */
    readonly host: string,
  ) {}
}
