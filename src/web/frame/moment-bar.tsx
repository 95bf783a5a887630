import { ActionIcon, Badge, Button, Group, Text, TextInput, Tooltip } from "@mantine/core";
import { IconChevronLeft, IconChevronRight, IconClock } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { count, time } from "../parts/format.js";
import { setMoment, useMoment } from "./moment.js";

function Step({ to, label, children }: { to?: number; label: string; children: ReactNode }) {
  return (
    <Tooltip label={label}>
      <ActionIcon
        variant="default"
        size={30}
        aria-label={label}
        disabled={to === undefined}
        onClick={() => setMoment(`@${to}`)}
      >
        {children}
      </ActionIcon>
    </Tooltip>
  );
}

/** Says which moment every view shows, and lets it be typed or stepped. */
export function MomentBar() {
  const { stated, isNow, asked, end } = useMoment();
  const [typed, setTyped] = useState<string>();
  const resolved = asked.data;
  const enter = () => {
    const text = typed?.trim();
    if (text !== undefined) setMoment(/^(now)?$/i.test(text) ? undefined : text);
    setTyped(undefined);
  };
  return (
    <Group gap={6} wrap="nowrap" flex={1} miw={0}>
      <TextInput
        aria-label="Moment"
        placeholder="@123, a time or after:JOB"
        leftSection={<IconClock size={14} />}
        classNames={{ input: "mono" }}
        w={262}
        flex="none"
        spellCheck={false}
        value={typed ?? stated ?? ""}
        error={asked.error?.code === "UNKNOWN_MOMENT"}
        onChange={(event) => setTyped(event.currentTarget.value)}
        onBlur={enter}
        onKeyDown={({ key }) =>
          key === "Enter" ? enter() : key === "Escape" && setTyped(undefined)
        }
      />
      <ActionIcon.Group>
        <Step to={resolved?.previous} label="Previous commit">
          <IconChevronLeft size={16} />
        </Step>
        <Step to={resolved?.next} label="Next commit">
          <IconChevronRight size={16} />
        </Step>
      </ActionIcon.Group>
      <Button variant="default" flex="none" disabled={isNow} onClick={() => setMoment(undefined)}>
        Now
      </Button>
      {resolved && (
        <Group gap={10} ml={6} wrap="nowrap" miw={0} role="status" aria-label="The moment shown">
          <Badge color={isNow ? "teal" : "orange"} flex="none">
            {isNow ? "Present" : "Past"}
          </Badge>
          <Text size="sm" truncate>
            {resolved.time ? (
              <span className="mono">{time(resolved.time, "microseconds")} UTC</span>
            ) : (
              "Before the first event"
            )}
            <Text span c="dimmed" inherit>
              {" · "}position {count(resolved.position)}
              {!isNow && ` of ${count(end)}`}
              {resolved.imsTime && ` · day ${resolved.imsTime.slice(0, 8)}`}
            </Text>
          </Text>
        </Group>
      )}
    </Group>
  );
}
