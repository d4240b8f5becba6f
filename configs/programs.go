package configs

// HasPrograms reports whether any of the config's designs or estimators is an external program.
func (c *Config) HasPrograms() bool { return len(c.builder.programs) > 0 }
