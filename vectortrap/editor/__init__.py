"""The trap editor: a local server, and the page that it serves from `static/`.

In: a job and a ticket. Out: plates and answers for the browser, and at last the ticket and the trapped file.
"""
