import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import type { JsonObject } from '#json';
import { joinPath, type ObjectDefinition, type PropertyDefinition } from '../definition/definitions';
import { withProperties } from '../definition/merge-properties';
import { describeExcess, limitOf } from '../limits';
import { mappingError } from '../mapping-error';
import { type MappingNode, ObjectNode } from '../mapping-tree';

/** The fields that one document adds. They are kept beside the mapping, which is shared and never changes. */
export class NewFields {
  private count = 0;
  private readonly added = new Map<
    ObjectNode,
    Map<string, { node: MappingNode; definition: PropertyDefinition }>
  >();

  constructor(private readonly settings: Settings) {}

  /** Throws if another value of the document gave the field a different type, as in `[1, 1.5]`. */
  add(parent: ObjectNode, name: string, definition: PropertyDefinition): MappingNode {
    const earlier = this.added.get(parent)?.get(name);
    if (earlier) {
      const [first, second] = [earlier.definition.type ?? 'object', definition.type ?? 'object'];
      if (first === second) return earlier.node;
      throw illegalArgument(
        `the new field [${joinPath(parent.path, name)}] has values of the types [${first}] and [${second}]; map it first`,
      );
    }
    this.checkRoom(parent);
    const node = parent.createChild(name, definition);
    for (let object: ObjectNode | undefined = parent; object; object = object.parent) {
      if (!this.added.has(object)) this.added.set(object, new Map());
    }
    this.added.get(parent)?.set(name, { node, definition });
    this.count++;
    return node;
  }

  /** A mapping update with the new fields and the objects that lead to them. */
  toMappings(root: ObjectNode): JsonObject {
    return { properties: Object.fromEntries(this.propertiesOf(root, false)) };
  }

  /** The merge checks the limits exactly. This stops a huge document before it has built a huge update. */
  private checkRoom(parent: ObjectNode): void {
    const { settings } = this;
    if (this.count >= limitOf(settings, 'total_fields'))
      throw illegalArgument(describeExcess(settings, 'total_fields'));
    if (parent.path.split('.').length > limitOf(settings, 'depth'))
      throw mappingError(describeExcess(settings, 'depth'));
  }

  private propertiesOf(parent: ObjectNode, isNew: boolean): Map<string, PropertyDefinition> {
    const properties = new Map(isNew ? Object.entries(parent.definition.properties ?? {}) : []);
    for (const [name, child] of parent.children) {
      if (child instanceof ObjectNode && this.added.has(child))
        properties.set(name, this.describe(child, isNew));
    }
    for (const [name, { node, definition }] of this.added.get(parent) ?? []) {
      properties.set(name, node instanceof ObjectNode ? this.describe(node, true) : definition);
    }
    return properties;
  }

  private describe(object: ObjectNode, isNew: boolean): ObjectDefinition {
    return withProperties(object.definition, this.propertiesOf(object, isNew));
  }
}
