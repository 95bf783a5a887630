import { Button, Checkbox, Table, Text } from "@mantine/core";
import type { RecoveryInputs } from "../../../explore/recovery-inputs.js";
import { count, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Empty } from "../../parts/states.js";
import type { FateOf } from "./fates.js";
import { anchorOf } from "./input-rows.js";
import type { Request } from "./request.js";

const KINDS = { copy: "Copy", accumulation: "Accum.", log: "Log" };
const COLOURS = {
  used: "var(--used)",
  lost: "var(--lost)",
  rejected: "var(--rejected)",
  spare: "dimmed",
};

export function InputTable(props: { found: RecoveryInputs; request: Request; fateOf: FateOf }) {
  const { inputs, total } = props.found;
  const { lost, setLost } = props.request;
  const aside = lost.length > 0 && (
    <Button size="compact-xs" variant="default" onClick={() => setLost(lost, false)}>
      Bring back {count(lost.length)} lost
    </Button>
  );
  return (
    <Panel title="Inputs that RECON names" aside={aside}>
      {inputs.length === 0 ? (
        <Empty title="No copy, accumulation or log is recorded" />
      ) : (
        <Table stickyHeader highlightOnHover fz="xs" verticalSpacing={3} horizontalSpacing={6}>
          <Table.Thead>
            <Table.Tr>
              <Table.Th>Lost</Table.Th>
              <Table.Th>Kind</Table.Th>
              <Table.Th>Data set</Table.Th>
              <Table.Th>Time (UTC)</Table.Th>
              <Table.Th>In the plan</Table.Th>
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {inputs
              .toSorted((a, b) => anchorOf(b) - anchorOf(a))
              .map((input) => {
                const { dsn, kind } = input;
                const { state, words } = props.fateOf(dsn);
                return (
                  <Table.Tr key={dsn}>
                    <Table.Td>
                      <Checkbox
                        color="red"
                        aria-label={`${dsn} is lost`}
                        checked={state === "lost"}
                        onChange={(event) => setLost([dsn], event.currentTarget.checked)}
                      />
                    </Table.Td>
                    <Table.Td>{KINDS[kind]}</Table.Td>
                    <Table.Td className="mono" td={state === "lost" ? "line-through" : undefined}>
                      {dsn}
                    </Table.Td>
                    <Table.Td className="mono" style={{ whiteSpace: "nowrap" }}>
                      {time(anchorOf(input))}
                    </Table.Td>
                    <Table.Td c={COLOURS[state]} fw={600} w={104}>
                      {state === "rejected" ? "Rejected" : words}
                    </Table.Td>
                  </Table.Tr>
                );
              })}
          </Table.Tbody>
        </Table>
      )}
      {total > inputs.length && (
        <Text size="xs" c="dimmed" mt="xs">
          These are the newest {count(inputs.length)} of {count(total)}. The command line can lose
          any.
        </Text>
      )}
    </Panel>
  );
}
