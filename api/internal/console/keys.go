package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// keyPages serves the pages of either customer keys or root keys. The two kinds share their handlers.
type keyPages struct {
	keys   service.KeyService
	isRoot bool
	// path is the path of the list, relative to /console.
	path string
	// noun is what the pages call one key.
	noun        string
	readAction  domain.Action
	writeAction domain.Action
}

func customerKeyPages(svc *service.Service) keyPages {
	return keyPages{
		keys:        svc.Keys,
		path:        "/keys",
		noun:        "key",
		readAction:  domain.ReadKeys,
		writeAction: domain.WriteKeys,
	}
}

func rootKeyPages(svc *service.Service) keyPages {
	return keyPages{
		keys:        svc.RootKeys,
		isRoot:      true,
		path:        "/root-keys",
		noun:        "root key",
		readAction:  domain.ReadRootKeys,
		writeAction: domain.WriteRootKeys,
	}
}

// keyPagesFor returns the pages for the kind of the given key.
func keyPagesFor(svc *service.Service, key service.KeyView) keyPages {
	if key.Root {
		return rootKeyPages(svc)
	}
	return customerKeyPages(svc)
}

func (p keyPages) listURL() string {
	return consoleURL + p.path
}

func (p keyPages) listTitle() string {
	return capitalize(p.noun) + "s"
}

// checkWritable makes the permission checks that the service will make on a
// write. Making them early saves the user from filling in a form that must fail.
func (p keyPages) checkWritable(req *pageRequest, key service.KeyView) error {
	if err := req.caller.Require(p.writeAction, key.Keyspace); err != nil {
		return err
	}
	if key.Root {
		return req.caller.CheckCanManage(key.KeyTerms)
	}
	return nil
}

// withWritableKey loads the key that the path names, and calls the handler if the caller may change that key.
func (p keyPages) withWritableKey(handler func(*pageRequest, service.KeyView) error) pageHandler {
	return func(req *pageRequest) error {
		key, err := p.keys.Get(req.ctx, req.caller, req.pathID())
		if err != nil {
			return err
		}
		if err := p.checkWritable(req, key); err != nil {
			return err
		}
		return handler(req, key)
	}
}
