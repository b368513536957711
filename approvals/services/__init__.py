"""Every write: permission, guard, change and audit event in one transaction."""
