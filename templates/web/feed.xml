<?xml version="1.0" encoding="utf-8"?>
{% import "mail/words.txt" as words %}
{% set uid = subscriber.uid %}
<feed xmlns="http://www.w3.org/2005/Atom">
<id>urn:citewire:{{ subscriber.permanent_id }}</id>
<title>Citewire digests</title>
<author><name>Citewire</name></author>
<updated>{{ (digests[0].created_at if digests else subscriber.subscribed_at).isoformat(timespec="seconds") }}</updated>
<link rel="self" href="{{ links.feed(subscriber.feed_key) }}"/>
<link href="{{ links.site }}/"/>
{% for digest in digests %}
<entry>
<id>urn:citewire:{{ subscriber.permanent_id }}:{{ digest.period }}</id>
<title>{{ words.subject(digest) | forceescape }}</title>
<updated>{{ digest.created_at.isoformat(timespec="seconds") }}</updated>
<link href="{{ links.to(Purpose.DIGEST, uid, digest.period) }}"/>
<content type="html">{% filter forceescape %}<p>{{ words.summary(digest) }}</p>{% include "mail/papers.html" %}{% endfilter %}</content>
</entry>
{% endfor %}
</feed>
