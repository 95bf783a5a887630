import {
  Button,
  Checkbox,
  Group,
  Modal,
  MultiSelect,
  NativeSelect,
  Stack,
  Text,
} from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import type { ReorganizationPreview } from "../../../reorg/preview.js";
import { useRoute } from "../../api/hooks.js";
import { useDatabase } from "../../parts/database-choice.js";
import { plural } from "../../parts/format.js";
import { Answered, Failed } from "../../parts/states.js";
import { scopeOf, startRun } from "./jobs.js";
import { PercentInput } from "./steering.js";

/** It shows what Verification says of the choices, and is itself the confirmation. */
export function StartDialog({ first, onClose }: { first: string; onClose(): void }) {
  const { all } = useDatabase();
  const [db, setDb] = useState(first);
  const [chosen, setChosen] = useState<string[]>([]);
  const [throttle, setThrottle] = useState<number | string>(0);
  const [awaitsReply, setAwaitsReply] = useState(true);
  const partitions = all.find(({ name }) => name === db)?.partitions ?? [];
  const partition = chosen.length > 0 ? chosen : undefined;
  const plan = useRoute<ReorganizationPreview>(
    `/databases/${db}/reorganization-plan`,
    { partition },
    { version: useState(Date.now)[0] },
  );
  const start = useMutation({
    mutationFn() {
      const given = { db, partition, throttlePercent: Number(throttle) };
      return startRun({ operation: "reorganize", given, awaitsReply });
    },
    onSuccess: onClose,
  });
  return (
    <Modal
      opened
      onClose={onClose}
      title="Start an online reorganization"
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <Stack gap="sm">
        <NativeSelect
          label="Database"
          data-autofocus
          classNames={{ input: "mono" }}
          data={all.map(({ name }) => name)}
          value={db}
          onChange={({ currentTarget }) => {
            setDb(currentTarget.value);
            setChosen([]);
          }}
        />
        {partitions.length > 0 && (
          <MultiSelect
            label="Partitions"
            placeholder={partition ? undefined : "All"}
            classNames={{ option: "mono", pill: "mono" }}
            searchable
            limit={100}
            data={[...partitions]}
            value={chosen}
            onChange={setChosen}
          />
        )}
        <PercentInput
          label="Throttle"
          description="The share of its time that building the shadow spends idle. 100% pauses it."
          value={throttle}
          onChange={setThrottle}
        />
        <Checkbox
          label="Takeover waits for the operator"
          description="Otherwise the shadow takes over as soon as it is level."
          checked={awaitsReply}
          onChange={({ currentTarget }) => setAwaitsReply(currentTarget.checked)}
        />
        <Answered asked={plan} loading="Verifying">
          {({ databases: [own, ...related] }) => (
            <Text size="sm">
              {own &&
                `Verification passes. ${scopeOf(own)} gets ${plural(own.dataSets.length, "new image copy", "new image copies")} and new data sets. `}
              {related.length > 0 &&
                `${related.map(scopeOf).join(", ")} will follow, without waiting for the operator. `}
              Updates go on meanwhile, and so does the job if this page is closed.
            </Text>
          )}
        </Answered>
        {start.error && <Failed error={start.error} />}
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Go back
          </Button>
          <Button
            disabled={!plan.isSuccess || plan.isPlaceholderData}
            loading={start.isPending}
            onClick={() => start.mutate()}
          >
            Reorganize {db}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
