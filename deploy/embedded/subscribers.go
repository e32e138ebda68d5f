package embedded

import (
	"github.com/nats-io/nats-server/v2/server"
)

// NodeInbox is the nats.CustomInboxPrefix of every node, also of one that comes
// in by State.NATSNodeURL: subscribers can listen to the default prefix.
const NodeInbox = "_NODE_INBOX"

const (
	nodeUser       = "node"
	subscriberUser = "subscriber"
)

// accounts keeps subscribers in an account of their own. Permissions alone
// would not make them read-only: NATS does not check a request's reply subject,
// so a subscriber could have the server write its answer into a stream.
const accounts = `
accounts {
  node {
    jetstream: enabled
    exports: [
      {stream: "keyledger.events.>"}
      {stream: "keyledger.usage.>"}
      {stream: "_INBOX.>"}
      {service: "$JS.API.>", response_type: stream, response_threshold: "10m"}
      {service: "$JS.ACK.>"}
      {service: "$JS.FC.>"}
      {service: "_GATE.>"}
    ]
  }
  subscriber {
    mappings: {
      "$JS.API.CONSUMER.CREATE.>": "_GATE.CREATE.>"
      "$JS.API.CONSUMER.DURABLE.CREATE.>": "_GATE.DURABLE.CREATE.>"
    }
    imports: [
      {stream: {account: node, subject: "keyledger.events.>"}}
      {stream: {account: node, subject: "keyledger.usage.>"}}
      {stream: {account: node, subject: "_INBOX.>"}}
      {service: {account: node, subject: "$JS.API.>"}}
      {service: {account: node, subject: "$JS.ACK.>"}}
      {service: {account: node, subject: "$JS.FC.>"}}
      {service: {account: node, subject: "_GATE.>"}}
    ]
  }
}`

func accessOptions(state State) (*server.Options, error) {
	options := &server.Options{}
	if err := options.ProcessConfigString(accounts); err != nil {
		return nil, err
	}
	for _, account := range options.Accounts {
		user := &server.User{Username: account.Name, Account: account, Password: state.NATSNodePassword}
		if account.Name == subscriberUser {
			user.Password, user.Permissions = state.NATSSubscriberPassword, subscriberPermissions()
		}
		options.Users = append(options.Users, user)
	}
	return options, nil
}

// subscriberPermissions allow reading streams and managing consumers. A node's
// own consumer needs no guard: what it does not bring is read from the log.
func subscriberPermissions() *server.Permissions {
	return &server.Permissions{
		Publish: &server.SubjectPermission{Allow: []string{
			"$JS.API.INFO", "$JS.API.STREAM.NAMES", "$JS.API.STREAM.LIST", "$JS.API.STREAM.INFO.*",
			"$JS.API.STREAM.MSG.GET.*", "$JS.API.DIRECT.GET.>",
			"$JS.API.CONSUMER.NAMES.*", "$JS.API.CONSUMER.LIST.*", "$JS.API.CONSUMER.INFO.*.*",
			"$JS.API.CONSUMER.DELETE.*.*", "$JS.API.CONSUMER.MSG.NEXT.*.*", "$JS.ACK.>", "$JS.FC.>",
			gatePrefix + "CREATE.>", gatePrefix + "DURABLE.CREATE.>", // NATS checks a subject after it has mapped it
		}},
		Subscribe: &server.SubjectPermission{Allow: []string{"keyledger.events.>", "keyledger.usage.>", "_INBOX.>"}},
	}
}
