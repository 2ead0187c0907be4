package config

import "lowlat/internal/server"

func (c *checker) boe3(config *server.Config) {
	config.BOE3 = c.Listen.BOE3
	if c.Listen.BOE3 == "" {
		return
	}
	address := c.address("listen.boe3", c.Listen.BOE3)
	if address == nil {
		return
	}
	if !address.IP.IsLoopback() {
		c.refusePublicPassword("listen.boe3", c.Listen.BOE3)
	}
	if address.Port != 0 && (c.Listen.BOE3 == c.Listen.BOE || c.Listen.BOE3 == c.Listen.HTTP) {
		c.fail("listen.boe3", "%s is BOE's or HTTP's too: BOE3 needs a port of its own", c.Listen.BOE3)
	}
}
