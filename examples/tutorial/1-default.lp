leave(E) :- &default(handbook), employee(E).
#show leave/1.
