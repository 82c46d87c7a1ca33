import {
  type DynamicMode,
  isObjectDefinition,
  joinPath,
  type ObjectDefinition,
  type PropertyDefinition,
} from './definition/definitions';
import { createField } from './fields/create-field';
import type { IndexContext, MappedField } from './fields/mapped-field';

/** An object or nested field, as queries see it. */
export interface ObjectType {
  readonly path: string;
  readonly nested: boolean;
  /** The innermost nested field around this one. */
  readonly nestedPath?: string;
}

export class AliasNode {
  constructor(
    readonly name: string,
    readonly targetName: string,
    readonly nestedPath?: string,
  ) {}
}

export type MappingNode = ObjectNode | MappedField | AliasNode;

/** An object with its members. The root is one too, with an empty path. */
export class ObjectNode implements ObjectType {
  readonly nested: boolean;
  readonly nestedPath?: string;
  readonly enabled: boolean;
  readonly dynamic: DynamicMode;
  readonly children = new Map<string, MappingNode>();

  constructor(
    readonly path: string,
    readonly definition: ObjectDefinition,
    private readonly context: IndexContext,
    readonly parent?: ObjectNode,
  ) {
    this.nested = definition.type === 'nested';
    this.nestedPath = parent?.rowPath;
    this.enabled = definition.enabled ?? true;
    this.dynamic = definition.dynamic ?? parent?.dynamic ?? 'true';
    for (const [name, property] of Object.entries(definition.properties ?? {})) {
      this.children.set(name, this.createChild(name, property));
    }
  }

  /** The nested field whose rows hold this object's values. */
  get rowPath(): string | undefined {
    return this.nested ? this.path : this.nestedPath;
  }

  /** Builds a node that could be a member of this one, and does not add it. */
  createChild(childName: string, definition: PropertyDefinition): MappingNode {
    const name = joinPath(this.path, childName);
    if (isObjectDefinition(definition)) return new ObjectNode(name, definition, this.context, this);
    if (definition.path !== undefined) return new AliasNode(name, definition.path, this.rowPath);
    return createField({ ...this.context, name, definition, nestedPath: this.rowPath });
  }
}
