import { ConfigError, unknownName } from '../config/kinds.js';
import type { ClassDeclaration, Policy, Property } from '../config/policy.js';
import { NOTE } from '../security/grant.js';
import { buildWorkflow, type Workflow } from './statuses.js';

export interface ItemClass {
  name: string;
  /** The properties that can be set, `title` and `nosy` among them. */
  properties: ReadonlyMap<string, Property>;
  workflow: Workflow;
}

export type Classes = ReadonlyMap<string, ItemClass>;

/** Every item has these, and no command sets them. */
export const automaticProperties = ['id', 'creator', 'creation', 'activity', 'messages', 'files', 'journal'];

const plain = { multiple: false, values: undefined, class: undefined, default: undefined };

const commonProperties = new Map<string, Property>([
  ['title', { ...plain, type: 'text' }],
  ['nosy', { ...plain, type: 'user', multiple: true }],
]);

/** Later layers add classes, and add or replace single properties. */
export function buildClasses(layers: Policy[]): Classes {
  const declarations = layers.flatMap((layer) => [...layer.classes]);
  const names = new Set(declarations.map(([name]) => name));

  const declarationsOf = (name: string): ClassDeclaration[] =>
    declarations.filter(([declared]) => declared === name).map(([, declaration]) => declaration);

  /** The declarations of the classes that this one is like, the farthest first. */
  function inheritedBy(name: string, asking: string[]): ClassDeclaration[] {
    if (!names.has(name))
      throw new ConfigError(`classes.${asking[0] ?? ''}.like: ${unknownName('class', name, names)}`);
    if (asking.includes(name)) throw new ConfigError(`classes.${name}.like leads back to ${name}`);
    const model = declarationsOf(name).findLast((declaration) => declaration.like)?.like;
    return model ? [...inheritedBy(model, [name, ...asking]), ...declarationsOf(model)] : [];
  }

  const classes = new Map<string, ItemClass>();
  for (const name of names) {
    if ([NOTE, 'file', 'user'].includes(name))
      throw new ConfigError(`classes.${name}: that name is reserved`);
    const [inherited, own] = [inheritedBy(name, []), declarationsOf(name)];
    const declared = [...inherited, ...own].flatMap((declaration) => [...declaration.properties]);
    for (const [key, property] of declared) {
      const flaw = flawOf(key, property, names);
      if (flaw) throw new ConfigError(`classes.${name}.properties.${key}: ${flaw}`);
    }
    const properties = new Map([...commonProperties, ...declared]);
    const workflow = buildWorkflow(name, properties.get('status')?.values ?? [], own, inherited);
    classes.set(name, { name, properties, workflow });
  }
  return classes;
}

function flawOf(name: string, property: Property, classNames: Set<string>): string | null {
  if (commonProperties.has(name) || automaticProperties.includes(name)) return 'every item has this already';
  if (name in Object.prototype || ['class', 'permission', 'property'].includes(name))
    return 'that name is reserved';
  if ((property.type === 'choice') !== Boolean(property.values?.length))
    return 'a choice, and only a choice, has values';
  if (property.multiple && (['number', 'boolean'].includes(property.type) || name === 'assignedto')) {
    return 'it cannot be multiple';
  }
  if (name === 'assignedto' && property.type !== 'user') return 'its type must be user';
  if (property.class && property.type !== 'item') return 'only the type item has a class';
  if (property.class && !classNames.has(property.class))
    return unknownName('class', property.class, classNames);
  return null;
}

export interface Designator {
  class: string;
  number: number;
}

/** Parses `issue12`. A bare `12` is accepted only where a class is implied. */
export function parseDesignator(classes: Classes, text: string, impliedClass?: string): Designator | null {
  const [, name, digits] = /^([a-z_]{0,32}) ?(\d{1,30})$/.exec(text.trim().toLowerCase()) ?? [];
  const className = name === '' ? impliedClass : name;
  return className && classes.has(className) ? { class: className, number: Number(digits) } : null;
}

export function designate(designator: Designator): string {
  return `${designator.class}${designator.number}`;
}
