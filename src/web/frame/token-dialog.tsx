import { Button, Code, Group, Modal, PasswordInput, Stack, Text } from "@mantine/core";
import { tokenRequest } from "../api/token.js";

export function TokenDialog() {
  const request = tokenRequest.use();
  if (!request) return null;
  const cancel = () => request.answer(undefined);
  return (
    <Modal
      opened
      onClose={cancel}
      title="The server's token"
      zIndex={400}
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <form action={(form) => request.answer(String(form.get("token")).trim())}>
        <Stack gap="sm">
          <Text size="sm">
            This needs the token in the home's <Code>server.token</Code>. The server makes a new one
            each time it starts.
          </Text>
          <PasswordInput
            name="token"
            label="Token"
            size="xs"
            required
            pattern="\s*[!-~]+\s*"
            data-autofocus
            autoComplete="off"
            error={request.refused && "The server refused the last one."}
          />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={cancel}>
              Cancel
            </Button>
            <Button type="submit">Continue</Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
