import { Anchor, Button, Paper, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { Brand } from '../shell/Brand';

interface Props {
  title: string;
  about?: string;
  footer?: ReactNode;
  children?: ReactNode;
}

/** The frame of the pages that come before the console. */
export function SignInLayout({ title, about, footer, children }: Props) {
  useDocumentTitle(`${title} · Grantline`);
  return (
    <Stack component="main" align="center" gap="lg" px="md" pt="min(12vh, 120px)" pb="xl">
      <Brand />
      <Paper w="100%" maw={420} p={{ base: 'lg', xs: 32 }} radius="lg" shadow="xs">
        <Stack>
          <div>
            <Title order={1} fz={20}>
              {title}
            </Title>
            {about && (
              <Text c="dimmed" mt={4}>
                {about}
              </Text>
            )}
          </div>
          {children}
        </Stack>
      </Paper>
      {footer}
    </Stack>
  );
}

export const submitButton = (label: string) => (busy: boolean) => (
  <Button type="submit" loading={busy} mt={4}>
    {label}
  </Button>
);

export const BackToSignIn = () => (
  <Anchor component={Link} to={{ pathname: '/sign-in', search: useLocation().search }}>
    Go to sign-in
  </Anchor>
);
