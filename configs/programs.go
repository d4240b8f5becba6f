package configs

// HasPrograms reports whether the config's environment, or any of its designs or estimators, is an external program.
func (c *Config) HasPrograms() bool { return len(c.builder.programs) > 0 }
