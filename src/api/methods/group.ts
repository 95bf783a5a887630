import { invariant } from "../../../events/errors.js";
import type { ShadowBuilder } from "../../reorg/build-shadow.js";
import type { Session } from "../session.js";

/** Each file in this folder has one group of `Home`'s methods. This is all the state they share. */
export class MethodGroup {
  /** @internal */
  constructor(
    protected readonly session: Session,
    protected readonly builder: ShadowBuilder,
  ) {}
}

type ClassOf<Instance> = new (session: Session, builder: ShadowBuilder) => Instance;

type AllOf<Groups> = Groups extends readonly [ClassOf<infer First>, ...infer Rest]
  ? First & AllOf<Rest>
  : MethodGroup;

/** One class with the methods of all. */
export function joined<const Groups extends readonly ClassOf<MethodGroup>[]>(
  groups: Groups,
): ClassOf<AllOf<Groups>> {
  class Joined extends MethodGroup {}
  for (const { prototype } of groups) {
    for (const [name, method] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (name === "constructor") continue;
      invariant(!(name in Joined.prototype), `one group has the method ${name}`);
      Object.defineProperty(Joined.prototype, name, method);
    }
  }
  return Joined as ClassOf<AllOf<Groups>>;
}
