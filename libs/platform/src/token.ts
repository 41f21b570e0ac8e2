/** Stands for a type that is no class, under the same name, so that Nest can inject it by that type. */
export function tokenFor<Value>(name: string): abstract new () => Value {
  return Object.defineProperty(class {}, 'name', { value: name }) as unknown as abstract new () => Value;
}
