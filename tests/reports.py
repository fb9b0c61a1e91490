"""Fictional mail that comes back, laid out as RFC 3464 and RFC 5965 ask."""


def delivery_report(sent, status, action="failed"):
    fields = (
        "Reporting-MTA: dns; mail.example.org\n\n"
        f"Final-Recipient: rfc822; someone@example.org\nAction: {action}\nStatus: {status}\n"
    )
    return _report("delivery-status", fields, sent)


def complaint(sent):
    return _report("feedback-report", "Feedback-Type: abuse\nVersion: 1\n", sent)


def _report(kind, fields, sent):
    head = (
        "From: postmaster@example.org\n"
        f"Content-Type: multipart/report; report-type={kind}; boundary=cut\n\n"
        "--cut\n\nThis is about your message.\n"
        f"--cut\nContent-Type: message/{kind}\n\n{fields}\n"
        "--cut\nContent-Type: message/rfc822\n\n"
    )
    return head.encode() + sent + b"\n--cut--\n"
