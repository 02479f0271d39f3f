import { useState } from 'react';
import { graphql } from '../api/graphql';
import { post } from '../api/post';
import { EmailField } from '../ui/fields';
import { Form, type Values } from '../ui/Form';
import { Notice } from '../ui/Tag';
import { BackToSignIn, SignInLayout, submitButton } from './SignInLayout';
import { useVaultSlug } from './SignInPage';

const Forgot = graphql(`
  mutation Forgot($input: ForgotPasswordInput!) { forgotPassword(input: $input) { email } }
`);

export function ForgotPasswordPage() {
  const vault = useVaultSlug();
  const [sentTo, setSentTo] = useState<string>();
  async function submit(values: Values) {
    const answer = await post(Forgot, { input: { vault, email: values.text('email') } }, null);
    setSentTo(answer.forgotPassword?.email);
  }
  return (
    <SignInLayout title="Forgot your password?" footer={<BackToSignIn />}>
      {sentTo ? (
        <Notice>
          If <b>{sentTo}</b> has an account, a link to choose a new password is on its way.
        </Notice>
      ) : (
        <Form submit={submit} buttons={submitButton('Send a reset link')}>
          <EmailField autoComplete="username" autoFocus />
        </Form>
      )}
    </SignInLayout>
  );
}
