import { TEXT_KEY } from '../records.js';
import { tidy } from '../table.js';

/** An element as the XML parser gives it: its text, or its attributes and children by name. */
export type Element = string | { [name: string]: Element | Element[] };

/** The elements at the end of any of some paths, such as `Usage/UseType`, in the order of the paths. */
export function all(parents: Element | Element[] | undefined, ...paths: string[]): Element[] {
  const childrenOf = (found: Element[], name: string): Element[] =>
    found.flatMap((parent) => (typeof parent === 'object' && Object.hasOwn(parent, name) ? [parent[name]].flat() : []));
  return paths.flatMap((path) => path.split('/').reduce(childrenOf, [parents ?? []].flat()));
}

/** The elements of a name at any depth. */
export function descendants(parent: Element, name: string): Element[] {
  return namesIn(parent).flatMap((child) =>
    child === name ? all(parent, name) : all(parent, child).flatMap((inner) => descendants(inner, name)),
  );
}

export function namesIn(element: Element): string[] {
  return typeof element === 'object' ? Object.keys(element).filter((name) => name !== TEXT_KEY) : [];
}

/** An element's text. DDEX puts a value that its lists lack in an attribute. */
export function textOf(element: Element): string {
  const own = typeof element === 'string' ? element : all(element, TEXT_KEY).at(0);
  const value = typeof own === 'string' ? tidy(own) : '';
  return (value === 'UserDefined' && text(element, 'UserDefinedValue')) || value;
}

export function texts(parents: Element | Element[] | undefined, ...paths: string[]): string[] {
  return all(parents, ...paths).flatMap((element) => textOf(element) || []);
}

export function text(parents: Element | Element[] | undefined, ...paths: string[]): string | undefined {
  return texts(parents, ...paths).at(0);
}

export function isTrue(parent: Element | Element[], ...paths: string[]): boolean {
  return texts(parent, ...paths).some((value) => /^(true|1)$/i.test(value));
}

/** Of elements given for several territories or scripts, the default one comes first, and then the worldwide ones. */
export function usualFirst(elements: Element[]): Element[] {
  const isLocal = (element: Element): boolean =>
    texts(element, 'TerritoryCode', 'ApplicableTerritoryCode').some((code) => code !== 'Worldwide');
  const rank = (element: Element): number => (isTrue(element, 'IsDefault') ? 0 : isLocal(element) ? 2 : 1);
  return elements.toSorted((a, b) => rank(a) - rank(b));
}

/** Version 3 keeps details in a child for each territory, and 4.3 some in an edition; else they are the element's own. */
export function withDetails(element: Element): Element[] {
  const holders = namesIn(element).filter((name) => /(DetailsByTerritory|Edition)$/.test(name));
  return [element, ...usualFirst(all(element, ...holders))];
}
