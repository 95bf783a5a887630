import { Button, Group, Modal, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { store } from "../api/store.js";

export interface Confirmation {
  readonly title: string;
  /** What will happen. */
  readonly body: ReactNode;
  /** The button that goes ahead. */
  readonly action: string;
  readonly danger?: boolean;
}

const pending = store<(Confirmation & { settle(agreed: boolean): void }) | undefined>(undefined);

export const confirm = (confirmation: Confirmation): Promise<boolean> =>
  new Promise((settle) => pending.set({ ...confirmation, settle }));

export function ConfirmationDialog() {
  const asked = pending.use();
  const answer = (agreed: boolean) => () => {
    pending.set(undefined);
    asked?.settle(agreed);
  };
  return (
    <Modal
      opened={!!asked}
      onClose={answer(false)}
      title={asked?.title}
      zIndex={300}
      withCloseButton={false}
      transitionProps={{ duration: 0 }}
    >
      <Text size="sm" component="div">
        {asked?.body}
      </Text>
      <Group justify="flex-end" gap="xs" mt="md">
        <Button variant="default" data-autofocus onClick={answer(false)}>
          Go back
        </Button>
        <Button color={asked?.danger ? "red" : undefined} onClick={answer(true)}>
          {asked?.action}
        </Button>
      </Group>
    </Modal>
  );
}
