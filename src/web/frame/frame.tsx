import {
  ActionIcon,
  Anchor,
  Badge,
  Group,
  NavLink,
  Text,
  Tooltip,
  useComputedColorScheme,
  useMantineColorScheme,
} from "@mantine/core";
import { useColorScheme, useDocumentTitle } from "@mantine/hooks";
import { IconMoon, IconSun } from "@tabler/icons-react";
import { Component, Fragment, type ReactNode, useRef } from "react";
import { ConfirmationDialog } from "../parts/confirm.js";
import { linkTo } from "../parts/link.js";
import { Failed, Loading } from "../parts/states.js";
import { TimelineStrip } from "../views/timeline/strip.js";
import { useParameters } from "./address.js";
import { useEnd, useMoment } from "./moment.js";
import { MomentBar } from "./moment-bar.js";
import { TokenDialog } from "./token-dialog.js";
import { AT_THE_MOMENT, VIEWS } from "./views.js";

/** A fault in one view leaves the navigation standing. */
class Contained extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError = (error: Error) => ({ error });

  override render() {
    const { error } = this.state;
    if (!error) return this.props.children;
    return <Failed error={error} retry={() => this.setState({ error: undefined })} />;
  }
}

function SchemeSwitch() {
  const [system, shown] = [useColorScheme(), useComputedColorScheme()];
  const { setColorScheme } = useMantineColorScheme();
  const other = shown === "dark" ? "light" : "dark";
  return (
    <Tooltip label={`Use ${other} colours`}>
      <ActionIcon
        variant="subtle"
        color="gray"
        aria-label={`Use ${other} colours`}
        onClick={() => setColorScheme(other === system ? "auto" : other)}
      >
        {other === "dark" ? <IconMoon size={16} /> : <IconSun size={16} />}
      </ActionIcon>
    </Tooltip>
  );
}

export function Frame() {
  const { view: named } = useParameters();
  const view = VIEWS.find(({ id }) => id === named) ?? VIEWS[0];
  const [{ asked, resolved }, end] = [useMoment(), useEnd()];
  const main = useRef<HTMLElement>(null);
  useDocumentTitle(`${view.title} · reconlog`);
  const content = () => {
    if (asked.error && !asked.data) return <Failed error={asked.error} retry={asked.refetch} />;
    if (!resolved || !asked.data) return <Loading />;
    return (
      <Contained key={view.id}>
        {view.group === AT_THE_MOMENT && <TimelineStrip />}
        <view.View />
      </Contained>
    );
  };
  return (
    <div className="frame">
      <header>
        <Group gap={8} w={160} pl="md" wrap="nowrap" flex="none">
          <img src="/icon.svg" alt="" width={22} height={22} />
          <Text fw={650} size="lg">
            reconlog
          </Text>
        </Group>
        <Anchor component="button" className="skip" onClick={() => main.current?.focus()}>
          Skip to the view
        </Anchor>
        <MomentBar />
        {end.error && end.data && (
          <Tooltip label={end.error.message}>
            <Badge color="red" role="alert" flex="none">
              {end.error.code === "SERVER_GONE" ? "The server does not answer" : end.error.code}
            </Badge>
          </Tooltip>
        )}
        <SchemeSwitch />
      </header>
      <nav aria-label="Views">
        {VIEWS.map(({ id, title, group, Icon }, at) => (
          <Fragment key={id}>
            {group && group !== VIEWS[at - 1]?.group && (
              <Text size="xs" c="dimmed" fw={600} mt="md" mb={4} px={8}>
                {group}
              </Text>
            )}
            <NavLink
              {...linkTo(id)}
              label={title}
              leftSection={<Icon size={16} />}
              aria-current={id === view.id ? "page" : undefined}
              px={8}
              py={6}
              bdrs="sm"
            />
          </Fragment>
        ))}
      </nav>
      <main ref={main} tabIndex={-1}>
        {content()}
      </main>
      <ConfirmationDialog />
      <TokenDialog />
    </div>
  );
}
