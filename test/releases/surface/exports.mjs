import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

const { SymbolFlags, TypeFlags } = ts;
const PRIMITIVES = {
  string: TypeFlags.StringLike,
  number: TypeFlags.NumberLike,
  boolean: TypeFlags.BooleanLike,
  bigint: TypeFlags.BigIntLike,
  null: TypeFlags.Null,
};
const DEEPEST = 6;

/** The source behind a declaration file, which a build of the code alone would leave out of date. */
function typesOf(root, entry) {
  const source = join(root, entry.types.replace('./dist/', '').replace(/\.d\.ts$/, '.ts'));
  return existsSync(source) ? source : join(root, entry.types);
}

function isPublic({ name, valueDeclaration }) {
  const modifiers = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  return !(modifiers & ts.ModifierFlags.Private) && !/^(#|__@|prototype$)/.test(name);
}

/** `string & {}` is a string too. */
function primitiveOf(type) {
  const parts = type.isIntersection() ? type.types : [type];
  return Object.keys(PRIMITIVES).find((name) => parts.some(({ flags }) => flags & PRIMITIVES[name]));
}

/** Describes types by their structure, so that it does not matter where or how they are declared. */
class TypeWalker {
  /** Types that are described once, under their exported names. */
  names = new Map();
  /** Subjects whose members the pinned release lists in place, though their type may have a name by now. */
  speltOut = new Set();

  constructor(program, surface) {
    Object.assign(this, { program, surface, checker: program.getTypeChecker() });
  }

  isForeign(symbol) {
    const files = symbol?.declarations?.map((declaration) => declaration.getSourceFile()) ?? [];
    return files.length > 0 && files.every((file) => file.fileName.includes('/node_modules/'));
  }

  /** A type serves wherever one that it extends did. */
  namesOfBases(type) {
    const bases = type.isIntersection() ? type.types : (type.getBaseTypes() ?? []);
    return bases.flatMap((base) => [...(this.names.get(base.target ?? base) ?? []), ...this.namesOfBases(base)]);
  }

  walk(subject, type, parents = []) {
    const { checker, surface } = this;
    surface.add(subject);
    if (type.isTypeParameter() && type.getDefault()) return this.walk(subject, type.getDefault(), parents);
    if (type.isUnion()) return type.types.forEach((member) => this.walk(subject, member, parents));
    // Words are values that programs match on. Sentences are free to change.
    if (type.isStringLiteral() && !/\s/.test(type.value)) surface.add(subject, JSON.stringify(type.value));
    const primitive = primitiveOf(type);
    if (primitive) return surface.add(subject, primitive);
    if (!(type.flags & TypeFlags.StructuredType) || parents.includes(type) || parents.length > DEEPEST) return;

    if (parents.length > 0) surface.add(subject, ...this.namesOfBases(type));
    const names = parents.length > 0 && this.names.get(type.target ?? type);
    if (names) surface.add(subject, ...names);
    if (names && !this.speltOut.has(subject)) return;
    const inside = [...parents, type];
    if (checker.isArrayLikeType(type) && type.getNumberIndexType())
      return this.walk(`${subject}[]`, type.getNumberIndexType(), inside);
    if (this.isForeign(type.symbol) && !type.symbol.name.startsWith('__')) {
      surface.add(subject, type.symbol.name.replace(/^Readonly/, ''));
      const held = type.target ? checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0) : [];
      if (!/Array$/.test(type.symbol.name)) held.forEach((each, at) => this.walk(`${subject}<${at}>`, each, inside));
      return;
    }
    this.walkMembers(subject, type, inside);
  }

  walkMembers(subject, type, inside) {
    for (const member of type.getProperties().filter(isPublic)) {
      const name = `${subject}.${member.name}`;
      if (member.flags & SymbolFlags.Optional) this.surface.add(name, 'optional');
      if (type.isClass() && this.isForeign(member)) continue;
      this.walk(name, this.checker.getTypeOfSymbol(member), inside);
    }
    for (const signature of type.getCallSignatures()) this.walkSignature(subject, signature, inside);
    for (const signature of type.getConstructSignatures()) this.walkSignature(`${subject}.new`, signature, inside);
  }

  walkSignature(subject, signature, inside) {
    signature.parameters.forEach((parameter, at) => {
      const declaration = parameter.valueDeclaration;
      const isOptional = declaration && (declaration.dotDotDotToken || this.checker.isOptionalParameter(declaration));
      if (!isOptional) this.surface.add(subject, `requires argument ${at}`);
      this.walk(`${subject}(${at})`, this.checker.getTypeOfSymbol(parameter), inside);
    });
    this.walk(`${subject}()`, signature.getReturnType(), inside);
  }
}

/** Every export of every entry. Types that `pinned` does not name are spelt out where they are used, as they were. */
export async function readExports({ root, manifest }, surface, pinned) {
  const entries = Object.entries(manifest.exports).filter(([, entry]) => entry.types);
  const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, files: [] }, ts.sys, root);
  const program = ts.createProgram(
    entries.map(([, entry]) => typesOf(root, entry)),
    options,
  );
  const walker = new TypeWalker(program, surface);
  const { checker } = walker;
  for (const subject of pinned?.subjects.keys() ?? []) walker.speltOut.add(subject.slice(0, subject.lastIndexOf('.')));

  const found = [];
  for (const [path, entry] of entries) {
    const values = await import(pathToFileURL(join(root, entry.default)));
    for (const [name, value] of Object.entries(values)) surface.add(`${path} ${name}`, `loads as ${typeof value}`);
    const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(root, entry)));
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & SymbolFlags.Value) found.push([`${path} ${exported.name}`, checker.getTypeOfSymbol(symbol)]);
      if (!(symbol.flags & SymbolFlags.Type)) continue;
      const [subject, type] = [`${path} type ${exported.name}`, checker.getDeclaredTypeOfSymbol(symbol)];
      found.push([subject, type]);
      if (!pinned || pinned.subjects.has(subject))
        walker.names.set(type, [...(walker.names.get(type) ?? []), exported.name]);
    }
  }
  for (const [subject, type] of found) walker.walk(subject, type);
}
