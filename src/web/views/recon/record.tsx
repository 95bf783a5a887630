import { CloseButton, Code, Text, Title } from "@mantine/core";
import { useQuestion } from "../../api/hooks.js";
import { setParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { count } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { FieldTable } from "../../parts/table.js";

export function RecordPanel({ id }: { id: string }) {
  const asked = useQuestion("reconRecord", { at: useMoment().at, id });
  const close = () => setParameters({ record: undefined });
  return (
    <Panel
      title="Record"
      w="48%"
      flex="none"
      aside={<CloseButton size="sm" aria-label="Close the record" onClick={close} />}
    >
      <Answered asked={asked}>
        {({ record }) =>
          record ? (
            <>
              <Code block fz={11} tabIndex={0} aria-label="As LIST.RECON prints it">
                {record.listing.join("\n")}
                {record.linesLeftOut > 0 && `\n  … ${count(record.linesLeftOut)} more lines`}
              </Code>
              <Title order={3} mt="sm" mb={4}>
                All its fields
              </Title>
              <FieldTable of={record} />
            </>
          ) : (
            <Empty title="RECON does not hold this record at this moment">
              <Text inherit>It was written later, or had been deleted by then.</Text>
            </Empty>
          )
        }
      </Answered>
    </Panel>
  );
}
