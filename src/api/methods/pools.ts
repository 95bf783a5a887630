import { refusal } from "../../../events/errors.js";
import type { SubpoolReport } from "../../pools/report.js";
import { bytesOf, type Input, nameOf } from "../input.js";
import { MethodGroup } from "./group.js";

/** The writer's buffer pools. */
export class PoolMethods extends MethodGroup {
  /**
   * Takes PROCLIB members, each named by its file: all of them, or none. A DFSVSMxx replaces the
   * subpools at once, and a DFSDFxxx is kept for UPDATE POOL. They last until the home is closed.
   */
  async definePools(
    inputs: readonly Input[],
  ): Promise<{ readonly members: readonly string[]; readonly warnings: readonly string[] }> {
    const { readMember } = await import("../../pools/members.js");
    const { poolsOf } = await import("../../pools/pools.js");
    const { warningsOf } = await import("../../pools/report.js");
    const { defineExits } = await import("../../routines/user-exits.js");
    const members = await Promise.all(
      inputs.map(async (input) => readMember(await bytesOf(input), nameOf(input))),
    );
    const [initial, second] = members.filter(({ sections }) => sections.has(""));
    if (initial && second) {
      const cause = `${initial.name} and ${second.name} both define all subpools`;
      throw refusal("BAD_POOL_DEFINITION", `${cause}; give one of them`);
    }
    return this.session.writing(async (writer) => {
      const ran = await defineExits(
        writer,
        members.flatMap(({ exits }) => exits),
      );
      const pools = poolsOf(writer.view);
      for (const member of members) if (member !== initial) pools.members.set(member.name, member);
      const completions = initial ? pools.initialize(initial) : [];
      return {
        members: members.map(({ name }) => name),
        warnings: [
          ...members.flatMap(({ warnings }) => warnings),
          ...ran,
          ...warningsOf(completions),
        ],
      };
    });
  }

  /** The writer's subpools and their counts. Empty if this program has not taken the writer. */
  async pools(): Promise<SubpoolReport[]> {
    const { reportPools } = await import("../../pools/report.js");
    const writer = await this.session.writerIfOpen();
    return writer ? reportPools(writer.view) : [];
  }
}
