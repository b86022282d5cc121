import { CfnResource, Validations } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';

/** Records why a rule of cdk-nag's AWS Solutions pack does not apply. The CDK carries the record, so cdk-nag need not be installed. */
export function exempt(construct: IConstruct, rule: string, reason: string): void {
  Validations.of(construct).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}

/** The CDK makes a resource depend on its role as well as on the role's policy, and cfn-lint warns that the first is redundant. */
export function exemptRoleDependency({ node }: IConstruct): void {
  if (CfnResource.isCfnResource(node.defaultChild))
    node.defaultChild.addMetadata('cfn-lint', { config: { ignore_checks: ['W3005'] } });
}
